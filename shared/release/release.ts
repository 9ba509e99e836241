/** A check that must pass before a release leaves. */
export interface Guard {
  /** Completes "It leaves only after …". */
  after: string;
}

export const GUARDS = {
  entry: { after: 'entering the room' },
  permission: { after: 'its user’s permission' },
  consent: { after: 'Ready' },
  cohort: { after: 'the counts of the cohort, if it has steps' },
  loneRows: { after: 'the site’s check for lone rows' },
  columnCounts: { after: 'the counts of the columns' },
  termCounts: { after: 'the counts of all terms' },
  budget: { after: 'its cost in ε is counted' },
} satisfies Record<string, Guard>;

export interface Condition<Context> {
  /** As the manual puts it, such as "with weights". */
  words: string;
  holds(context: Context): boolean;
}

/** Sentences, some of which apply only under a condition. */
export type Words<Context> = string | readonly (string | readonly [Condition<Context>, string])[];

/** One thing that leaves a site. The consent text, the manual's table and a site's log are made from these. */
export interface Release<Context = never> {
  /** Its topic in a transcript and in the log. */
  id: string;
  /** sealed: the server cannot read it · masked: only its total can be read · round: a method's vector */
  form: 'clear' | 'sealed' | 'addressed' | 'masked' | 'noisy' | 'round' | 'clear round';
  guard: Guard;
  /** Without it, every study of its kind declares the release. */
  when?: Condition<Context>;
  /** What the site sends. */
  holds: Words<Context>;
  /** What its readers can learn, beyond the obvious. */
  shows?: Words<Context>;
  /** What must be said even in the few sentences above the whole consent text. */
  gist?: Words<Context>;
}

/** A release as one study declares it: only the sentences that apply. */
export interface Declared extends Pick<Release, 'id' | 'form' | 'guard'> {
  holds: string;
  shows: string;
  gist: string;
}

/** @param word gives a conditional sentence, or nothing to leave it out */
export function sentencesOf<Context>(
  words: Words<Context> = [],
  word: (condition: Condition<Context>, sentence: string) => string | undefined,
): string {
  if (typeof words === 'string') return words;
  return words.flatMap((part) => (typeof part === 'string' ? part : (word(...part) ?? []))).join(' ');
}

export function declare<Context>(releases: readonly Release<Context>[], context: Context): Declared[] {
  const said = (words?: Words<Context>): string =>
    sentencesOf(words, ({ holds }, sentence) => (holds(context) ? sentence : undefined));
  return releases
    .filter(({ when }) => when?.holds(context) ?? true)
    .map(({ id, form, guard, holds, shows, gist }) => ({
      id,
      form,
      guard,
      holds: said(holds),
      shows: said(shows),
      gist: said(gist),
    }));
}

/** Each release once, with every sentence that any analysis declares of it. */
export function merged(releases: readonly Declared[]): Declared[] {
  const union = (a: string, b: string): string =>
    [...new Set(`${a} ${b}`.trim().split(/(?<=\.) /))].join(' ');
  const byKey = new Map<string, Declared>();
  for (const release of releases) {
    const key = `${release.form} ${release.id}`;
    const { holds, shows, gist } = byKey.get(key) ?? release;
    byKey.set(key, {
      ...release,
      holds: union(holds, release.holds),
      shows: union(shows, release.shows),
      gist: union(gist, release.gist),
    });
  }
  return [...byKey.values()];
}
