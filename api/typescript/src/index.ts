export type { CacheOptions, CacheStats } from "./cache/cache.js";
export { type ErrorCode, KeyledgerError } from "./errors.js";
export type { Access, GuardOptions } from "./guard/guard.js";
export { Keyledger, type KeyledgerOptions } from "./keyledger.js";
export type { List, Page } from "./list.js";
export type { CallOptions, Logger, WriteOptions } from "./options.js";
export type { BodyOf, QueryOf, ResultOf, Route } from "./routes.js";
export type * from "./types.js";
