/** The length of the longest secret that Keyledger accepts. */
const maxSecretBytes = 512;
/** The length of the longest origin that a key can allow. */
export const maxOriginBytes = 300;

const bearerScheme = /^bearer /i;
const beyondAscii = /[\u0080-\uffff]/;
const beyondOneByte = /[\u0100-\uffff]/;

type Header = string | null | undefined;

/**
 * Returns the secrets to try, in order. A bearer token may be meant for
 * something else, such as a user's session, so X-Api-Key is tried after it.
 */
export function secretsIn(authorization: Header, apiKeyHeader: Header): string[] {
  const hasToken = authorization && bearerScheme.test(authorization);
  const token = hasToken ? decodeSecret(authorization.slice("bearer ".length).trimStart()) : undefined;
  const apiKey = apiKeyHeader ? decodeSecret(apiKeyHeader) : undefined;

  const secrets = token ? [token] : [];
  if (apiKey && apiKey !== token) secrets.push(apiKey);
  return secrets;
}

/** Returns undefined for an Origin that no browser would send. Runtimes join repeated headers with a comma. */
export function originIn(header: Header): string | undefined {
  if (!header || header.length > maxOriginBytes || header.includes(",")) return undefined;
  return header;
}

/** Returns undefined for a malformed secret. A node would answer it with an error, which a guard takes for an outage. */
function decodeSecret(header: string): string | undefined {
  if (!beyondAscii.test(header)) return header.length <= maxSecretBytes ? header : undefined;

  // Most runtimes give a header as one character for each byte. Some have already decoded it as UTF-8.
  const bytes = beyondOneByte.test(header)
    ? new TextEncoder().encode(header)
    : Uint8Array.from(header, (character) => character.charCodeAt(0));
  if (bytes.length > maxSecretBytes) return undefined;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
