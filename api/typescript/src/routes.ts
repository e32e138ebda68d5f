// These types look up a route, such as "POST /v1/keys", in the types that are generated from the OpenAPI document.
import type { components, paths } from "./generated/openapi.js";

export type Schemas = components["schemas"];

type Method = "get" | "post" | "patch" | "delete";

type Operations = {
  [Entry in {
    [Path in keyof paths]: {
      [M in Method]: paths[Path][M] extends object ? [`${Uppercase<M>} ${Path}`, paths[Path][M]] : never;
    }[Method];
  }[keyof paths] as Entry[0]]: Entry[1];
};

type Json<Content> = Content extends { content: { "application/json": infer Value } } ? Value : never;

export type Route = keyof Operations;

export type PathOf<R extends Route> = NonNullable<Operations[R]["parameters"]["path"]>;

export type QueryOf<R extends Route> = NonNullable<Operations[R]["parameters"]["query"]>;

export type BodyOf<R extends Route> = Json<NonNullable<Operations[R]["requestBody"]>>;

export type ResultOf<R extends Route> = Json<Operations[R]["responses"][keyof Operations[R]["responses"]]>;
