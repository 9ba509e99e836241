import * as v from 'valibot';
import { graphOf, type Edge, type Graph } from '#shared/graph/graph.ts';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { ENTRANTS, type ChosenSteps } from '#shared/lab/entrants.ts';
import { LAB_EXAMPLES } from '../examples/examples.ts';

export const [FEWEST_AGENTS, MOST_AGENTS] = [2, 200];
export const [MOST_SEED, MOST_PENALTY] = [2 ** 32 - 1, 1e12];
export const SHOWN_DIGITS = 500;
export const EPSILONS = [0.5, 1, 3, 8, 100];

const number = (least: number, most: number): v.GenericSchema<string, number> =>
  v.pipe(v.string(), v.nonEmpty(), v.transform(Number), v.minValue(least), v.maxValue(most));
const list = v.pipe(
  v.string(),
  v.transform((text) => text.split(',').filter(Boolean)),
);

/** What an address lacks or garbles takes its default. */
const settingsSchema = v.object({
  view: v.fallback(v.picklist(['race', 'privacy']), 'race'),
  data: v.fallback(v.picklist([...LAB_EXAMPLES, 'own']), 'penguins'),
  /** Of the visitor's own file. */
  target: v.fallback(v.string(), ''),
  /** The class of that target that is set against the rest. */
  positive: v.fallback(v.string(), ''),
  agents: v.fallback(v.pipe(number(FEWEST_AGENTS, MOST_AGENTS), v.integer()), 12),
  split: v.fallback(v.picklist(['even', 'skewed']), 'skewed'),
  topology: v.fallback(v.picklist(TOPOLOGY_NAMES), 'random'),
  seed: v.fallback(v.pipe(number(0, MOST_SEED), v.integer()), 1),
  /** Edges such as "1-4" that are taken out of the topology, or put in. */
  edits: v.fallback(v.pipe(list, v.array(v.pipe(v.string(), v.regex(/^\d+-\d+$/)))), () => []),
  /** Null: the example's own. */
  l1: v.fallback(v.nullable(number(0, MOST_PENALTY)), null),
  l2: v.fallback(v.nullable(number(0, MOST_PENALTY)), null),
  methods: v.fallback(v.pipe(list, v.array(v.picklist(ENTRANTS))), () => [
    'p2d2' as const,
    'p2d2-plain' as const,
    'pg-extra' as const,
    'dl-admm' as const,
    'nids' as const,
    'dgd' as const,
  ]),
  /** Such as "nids:0.5:1", for its μ and α. A step that is left empty is automatic. */
  steps: v.fallback(list, () => []),
  // What a neighbour sees.
  digit: v.fallback(v.pipe(number(0, SHOWN_DIGITS - 1), v.integer()), 0),
  graph: v.fallback(v.picklist(TOPOLOGY_NAMES), 'complete'),
  seat: v.fallback(v.picklist(['fewest', 'most']), 'fewest'),
  epsilon: v.fallback(
    v.pipe(
      number(0, Infinity),
      v.check((epsilon) => EPSILONS.includes(epsilon)),
    ),
    1,
  ),
});

export type Settings = v.InferOutput<typeof settingsSchema>;

const givenIn = (fragment: string): Record<string, string> =>
  Object.fromEntries(new URLSearchParams(fragment.split('?')[1]));

export function settingsIn(fragment: string): Settings {
  const settings = v.parse(settingsSchema, givenIn(fragment));
  return { ...settings, methods: ENTRANTS.filter((entrant) => settings.methods.includes(entrant)) };
}

/** The parts of an address, such as "seed=1.5", for which a default has to stand in. */
export function garbledIn(fragment: string): string[] {
  const given = givenIn(fragment);
  const [read, defaults]: Record<string, unknown>[] = [given, {}].map((each) =>
    v.parse(settingsSchema, each),
  );
  const isReplaced = ([key, text]: [string, string]): boolean =>
    Object.hasOwn(defaults, key) &&
    String(read[key]) === String(defaults[key]) &&
    text !== String(read[key]) &&
    Number(text) !== read[key];
  return Object.entries(given)
    .filter(isReplaced)
    .map((entry) => entry.join('='));
}

export function fragmentFor(settings: Settings): string {
  const defaults: Record<string, unknown> = settingsIn('');
  const changed = Object.entries(settings).filter(([key, value]) => String(value) !== String(defaults[key]));
  const query = new URLSearchParams(changed.map(([key, value]) => [key, String(value)]));
  return changed.length > 0
    ? `#/lab?${String(query).replaceAll('%2C', ',').replaceAll('%3A', ':')}`
    : '#/lab';
}

/** 0 is kept, since 0.05 is typed by way of it. */
const stepSize = v.fallback(v.optional(number(0, Number.MAX_VALUE)), undefined);

export function stepsIn({ steps }: Settings): ChosenSteps {
  const chosen: ChosenSteps = {};
  for (const [name, ...sizes] of steps.map((text) => text.split(':'))) {
    const entrant = ENTRANTS.find((known) => known === name);
    const [mu, alpha] = sizes.map((size) => v.parse(stepSize, size));
    if (entrant) chosen[entrant] = { mu, alpha };
  }
  return chosen;
}

export function withSteps(settings: Settings, changes: ChosenSteps): Pick<Settings, 'steps'> {
  const chosen = Object.entries({ ...stepsIn(settings), ...changes }).filter(
    ([, { mu, alpha }]) => (mu ?? alpha) !== undefined,
  );
  return { steps: chosen.map(([entrant, { mu, alpha }]) => [entrant, mu, alpha].join(':')) };
}

/** Agents count from 1 in the address, as on the screen. */
const keyOf = ([a, b]: Edge): string => `${Math.min(a, b) + 1}-${Math.max(a, b) + 1}`;

export function graphIn({ topology, agents, seed, edits }: Settings): Graph {
  const built = buildTopology(topology, agents, seed).edges;
  const known = new Set(built.map(keyOf));
  const added = edits
    .filter((key) => !known.has(key))
    .map((key): Edge => [Number(key.split('-')[0]) - 1, Number(key.split('-')[1]) - 1])
    .filter((edge) => edge.every((end) => end >= 0 && end < agents));
  return graphOf(agents, [...built.filter((edge) => !edits.includes(keyOf(edge))), ...added]);
}

export function withEdgeToggled({ edits }: Settings, edge: Edge): Pick<Settings, 'edits'> {
  const key = keyOf(edge);
  return { edits: edits.includes(key) ? edits.filter((other) => other !== key) : [...edits, key] };
}
