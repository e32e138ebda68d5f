const octet = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const ipv4 = new RegExp(`^(?:${octet}\\.){3}${octet}$`);
/** Node reports an IPv4 client of a socket that also takes IPv6 with this prefix. */
const ipv4MappedPrefix = "::ffff:";

const ipv4WithPort = /^([\d.]+):(\d{1,5})$/;
const bracketedWithPort = /^\[(.*:.*)\](?::(\d{1,5}))?$/;
const ipv6WithZone = /^([\da-f.]*:[\da-f:.]+)(?:%[\w.-]{1,32})?$/i;
const maxPort = 65_535;

/**
 * Returns a customer's address without its port and zone. It returns undefined
 * unless a node is certain to accept the text, so that a node judges any other text.
 */
export function parseAddress(text: string): string | undefined {
  const unmapped = text.startsWith(ipv4MappedPrefix) ? text.slice(ipv4MappedPrefix.length) : text;
  if (ipv4.test(unmapped)) return unmapped;

  const [, host = text, port = "0"] = ipv4WithPort.exec(text) ?? bracketedWithPort.exec(text) ?? [];
  if (Number(port) > maxPort) return undefined;
  if (ipv4.test(host)) return host;

  const ipv6 = ipv6WithZone.exec(host)?.[1];
  return ipv6 !== undefined && URL.canParse(`http://[${ipv6}]`) ? ipv6 : undefined;
}
