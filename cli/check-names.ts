// A name that a function of the API does not know must not pass in silence.
import { closest, distance } from 'fastest-levenshtein';
import { InputError } from '#shared/errors.ts';

/**
 * What one name is. A `guard` keeps rows private, so that even a slip in it is refused. The loss of an `aside` changes
 * no result. `Names` is for an option that is an object, or a list of objects.
 */
type Role = 'option' | 'needed' | 'guard' | 'aside' | Names;

export interface Names<Options = Record<string, unknown>> {
  known: Record<keyof Options, Role>;
  /** Names that ask for something, with what to do in their place. */
  refused?: Record<string, string>;
  /** Whether the object itself is a guard. */
  guards?: boolean;
}

/** The same for `min_count` and `minCount`, and for `standardise` and `standardize`. */
const spelling = (name: string): string => name.toLowerCase().replace(/[-_]/g, '').replaceAll('z', 's');

/** Any shorter name is one letter from too many others. */
const SHORTEST_SLIP = 5;

/** What to say of an unknown name, and whether to pass over it would give another result than was asked for. */
function verdictOn(
  name: string,
  given: Record<string, unknown>,
  { known, refused = {} }: Names,
): { advice?: string; isRefused: boolean } {
  const own = spelling(name);
  const [, instead] = Object.entries(refused).find(([other]) => spelling(other) === own) ?? [];
  if (instead) return { advice: instead, isRefused: true };

  // Beside the option itself, a name that is like it must be the caller's own.
  const absent = Object.keys(known).filter((other) => given[other] === undefined);
  const negated = /^no[-_A-Z]/.test(name) && absent.find((other) => `no${spelling(other)}` === own);
  if (negated) return { advice: `Write ${negated}: false.`, isRefused: true };

  const spellings = absent.map(spelling);
  const meant = absent[spellings.indexOf(closest(own, spellings))];
  const slips = meant ? distance(own, spelling(meant)) : Infinity;
  if (slips > (own.length < SHORTEST_SLIP ? 0 : 1)) return { isRefused: false };
  const role = known[meant];
  const guards = typeof role === 'string' ? role === 'guard' : Boolean(role.guards);
  return { advice: `Did you mean "${meant}"?`, isRefused: guards || (slips === 0 && role !== 'aside') };
}

/**
 * Refuses a name whose loss would give a wrong or less private result, at any depth. Any other may be the caller's own,
 * as where one object serves two functions, and so draws only a warning.
 */
export function checkNames(caller: string, options: unknown, names: Names): void {
  const warnings = new Set<string>();
  const check = (value: unknown, names: Names, path: string): void => {
    if (Array.isArray(value)) return value.forEach((item) => check(item, names, path));
    const given = (typeof value === 'object' ? (value ?? {}) : {}) as Record<string, unknown>;
    for (const [name, inner] of Object.entries(given)) {
      if (inner === undefined) continue;
      if (Object.hasOwn(names.known, name)) {
        const role = names.known[name];
        if (typeof role !== 'string' && inner) check(inner, role, `${path}${name}.`);
        continue;
      }
      const { advice, isRefused } = verdictOn(name, given, names);
      const unknown = `${caller} has no option "${path}${name}"`;
      if (isRefused) throw new InputError(`${unknown}. ${advice}`);
      warnings.add(`${unknown}, and passes over it. ${advice ?? 'Its types list them all.'}`);
    }
    const lacked = Object.keys(names.known).find(
      (name) => names.known[name] === 'needed' && given[name] === undefined,
    );
    if (lacked) throw new InputError(`${caller} needs the option "${path}${lacked}".`);
  };
  check(options, names, '');
  for (const warning of warnings) process.emitWarning(warning);
}
