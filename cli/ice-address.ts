// Addresses of STUN and TURN servers (RFC 7064 and 7065). A browser given one bad address makes no link at all.
import { isIPv4, isIPv6 } from 'node:net';
import { InvalidArgumentError } from 'commander';

type Kind = 'stun' | 'turn';

const MAX_ADDRESSES = 8;
const MAX_LENGTH = 256;
const FORMS = {
  stun: 'stun:HOST:PORT',
  turn: 'turn:HOST:PORT, turn:HOST:PORT?transport=tcp or, for TLS, turns:HOST:PORT?transport=tcp',
};
/** Also takes apart the usual misspellings. */
const LOOSE = /^(?:(stuns?|turns?):\/*|([a-z]+):\/\/)?(?:[^@]*@)?([^/?#&;]*)(.*)$/;

/** Parses the value of `--stun` or `--turn`. */
export const iceAddressesOf =
  (kind: Kind) =>
  (text: string): string[] => {
    const addresses = text.split(',').map((address) => address.trim().toLowerCase());
    if (addresses.length > MAX_ADDRESSES)
      throw new InvalidArgumentError(`Write up to ${MAX_ADDRESSES} addresses, with commas between.`);
    for (const address of addresses) {
      const right = rightSpelling(kind, address);
      if (right === address) continue;
      throw new InvalidArgumentError(
        right
          ? `Browsers cannot use that spelling. Write ${right}`
          : `Write each address as ${FORMS[kind]}, with a port from 1 to 65535 and commas between.`,
      );
    }
    return addresses;
  };

function rightSpelling(kind: Kind, address: string): string | undefined {
  const [, scheme = '', foreignScheme = '', place = '', rest = ''] = LOOSE.exec(address) ?? [];
  const endpoint = isIPv6(place) ? `[${place}]` : place;
  if (address.length > MAX_LENGTH || !isEndpoint(endpoint)) return undefined;
  if (kind === 'stun') return `${scheme === 'stuns' ? scheme : kind}:${endpoint}`;
  const wish = `${foreignScheme} ${rest}`;
  const isSecure = scheme.endsWith('s') || /tls|ssl|https/.test(wish);
  const named = /tcp|udp|tls|ssl/.exec(wish)?.[0];
  // Browsers speak TLS to a relay over TCP only.
  const transport = named && `?transport=${isSecure ? 'tcp' : named}`;
  return `${isSecure ? 'turns' : 'turn'}:${endpoint}${transport ?? ''}`;
}

function isEndpoint(endpoint: string): boolean {
  const [, host, port = '1'] = /^(\[.*\]|[^:]+)(?::(\d{1,5}))?$/.exec(endpoint) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65_535) return false;
  if (host.startsWith('[')) return isIPv6(host.slice(1, -1)) && !host.includes('%');
  return /^[\d.]+$/.test(host) ? isIPv4(host) : /^([\w-]+\.)*[\w-]+\.?$/.test(host);
}
