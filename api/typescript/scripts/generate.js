// Writes src/generated/openapi.ts from docs/openapi.json. With --check, it only fails if that file is stale.
import { readFileSync, writeFileSync } from "node:fs";
import openapiTS, { astToString } from "openapi-typescript";

/** @typedef {{ tags: string[], parameters?: { in: string }[], responses: Record<string, unknown> }} Operation */
/** @typedef {Record<string, Record<string, Operation>>} Paths */

const source = new URL("../../../docs/openapi.json", import.meta.url);
const target = new URL("../src/generated/openapi.ts", import.meta.url);
const banner = "// Generated from docs/openapi.json by `npm run generate`. Do not edit.\n\n";

/**
 * Returns the native API's operations. It leaves out their headers and error responses, which the transport handles.
 * @param {Paths} paths
 */
function nativePaths(paths) {
  /** @type {Paths} */
  const native = {};
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(operations)) {
      if (!path.startsWith("/v1/") || !operation.tags.includes("keyledger")) continue;

      const parameters = (operation.parameters ?? []).filter((parameter) => parameter.in !== "header");
      const successes = Object.entries(operation.responses).filter(([status]) => status.startsWith("2"));
      native[path] ??= {};
      native[path][method] = { ...operation, parameters, responses: Object.fromEntries(successes) };
    }
  }
  return native;
}

/**
 * Adds the schemas that a value refers to, directly or through other schemas, to `used`.
 * @param {unknown} value
 * @param {Record<string, unknown>} schemas
 * @param {Record<string, unknown>} used
 */
function addUsedSchemas(value, schemas, used) {
  for (const [, name = ""] of JSON.stringify(value).matchAll(/"#\/components\/schemas\/([^"]+)"/g)) {
    if (name in used) continue;
    used[name] = schemas[name];
    addUsedSchemas(schemas[name], schemas, used);
  }
}

const { openapi, info, paths: allPaths, components } = JSON.parse(readFileSync(source, "utf8"));
const paths = nativePaths(allPaths);
const schemas = { "native.Error": components.schemas["native.Error"] };
addUsedSchemas(paths, components.schemas, schemas);
const types = banner + astToString(await openapiTS(JSON.stringify({ openapi, info, paths, components: { schemas } })));

if (!process.argv.includes("--check")) {
  writeFileSync(target, types);
} else if (readFileSync(target, "utf8") !== types) {
  console.error("src/generated/openapi.ts is stale. Run `npm run generate` in api/typescript, and commit the result.");
  process.exitCode = 1;
}
