import { levelKey, type Table } from '#shared/data/table.ts';
import { InputError, type Notice, type Remedy } from '#shared/errors.ts';
import { MANY_CLASSES } from '#shared/families/index.ts';
import { counted, listed } from '#shared/wording.ts';
import { bindShard, type Binding, type Bound } from './bind.ts';
import {
  censusOf,
  countsOf,
  departureNotice,
  departuresOf,
  isOtherNaming,
  type Departure,
} from './codings.ts';
import { followUpFaults, unlistedValues } from './follow-up-checks.ts';
import { distinctLevels, isNumeral } from './levels.ts';
import { hasManyClasses } from './options.ts';
import { rowHashes, sharedRows } from './same-rows.ts';
import type { Study } from './study.ts';
import {
  guessedEvent,
  isPositiveIn,
  misspeltNotice,
  misspeltPositives,
  unknownCodeNotices,
} from './target-checks.ts';
import { outcomeOf, outcomeWords } from './outcome.ts';

const MOST_WARNINGS = 20;

interface Site extends Binding {
  file: string;
}

const refusal = ({ message, remedies }: Notice): InputError =>
  new InputError(message, 'The files code a column differently.', remedies);

const levelsOf = (bound: Bound): string[] => (bound.type === 'numeric' ? [] : bound.levels);

const unionOf = (bounds: readonly Bound[]): string[] => distinctLevels(bounds.flatMap(levelsOf));

/** For whoever holds every site's file. Throws where the model would surely be wrong, and warns where it may be. */
export function compareFiles(
  tables: readonly Table[],
  study: Study,
): { warnings: Notice[]; notices: Notice[] } {
  const sites = tables.map((table): Site => ({ ...bindShard(table, study), file: table.name }));
  const classes = study.positive.length === 0 ? unionOf(sites.map(({ target }) => target)) : [];
  const warnings = [
    ...compareTargets(sites, study, classes),
    ...sites.flatMap((site, at) => followUpFaults(tables[at], study, site, site.file)),
    ...study.features.flatMap(({ type }, j) =>
      study.openEnded && type === 'numeric' ? [] : compareFeature(sites, j),
    ),
    ...repeatedRows(sites),
  ];
  const more = warnings.splice(MOST_WARNINGS).length;
  if (more > 0) warnings.push({ message: `The files differ in ${counted(more, 'more way')}.` });
  return {
    warnings,
    notices: hasManyClasses(study) ? [] : [...guessedEvent(study, classes), ...unlistedValues(study, sites)],
  };
}

function departing(sites: readonly Site[], pick: (site: Site) => Bound): (Departure & Notice)[] {
  if (sites.length < 2) return [];
  const levels = unionOf(sites.map(pick));
  const departures = departuresOf(sites.map((site) => censusOf(pick(site), site.usable, levels)));
  return departures.flatMap((departure, i) => {
    if (!departure) return [];
    const own = new Set(levelsOf(pick(sites[i])).map(levelKey));
    const lacked = departure.expected.map(levelKey).filter((key) => !own.has(key));
    const holds = (site: Site): boolean => {
      const keys = new Set([...(countsOf(pick(site), site.usable)?.keys() ?? [])].map(levelKey));
      return own.size > 0 ? lacked.some((key) => keys.has(key)) : lacked.every((key) => keys.has(key));
    };
    const [first, ...rest] = sites.filter(holds).map(({ file }) => file);
    const others = rest.length > 1 ? `${first} and ${rest.length} more` : [first, ...rest].join(' and ');
    return {
      ...departure,
      ...departureNotice(pick(sites[i]).name, departure, { file: sites[i].file, others }),
    };
  });
}

function compareFeature(sites: readonly Site[], j: number): Notice[] {
  const found = departing(sites, ({ features }) => features[j]);
  // One match may be chance, and codes may mean anything.
  const sure = found.find(({ mapping }) => mapping.size > 1 && ![...mapping].flat().some(isNumeral));
  if (sure) throw refusal(sure);
  return found;
}

function compareTargets(sites: readonly Site[], study: Study, classes: readonly string[]): Notice[] {
  const isPositive = (value: string): boolean => isPositiveIn(study, value);
  const found = departing(sites, ({ target }) => target);
  if (hasManyClasses(study)) return found.filter(isOtherNaming);
  if (study.positive.length === 0) {
    if (classes.length > 2) throw refusal(found[0] ?? tooManyClasses(sites, study));
    // With two values in all, each site may hold one class.
    if (classes.length > 0) return [];
    return [...found, ...sites.flatMap((site) => unknownCodeNotices(study, site, site.file))];
  }

  const miscounted = found.find(({ mapping }) =>
    [...mapping].some(([a, b]) => isPositive(a) !== isPositive(b)),
  );
  if (miscounted) throw refusal(miscounted);
  for (const site of sites) {
    const mapping = misspeltPositives(study, site);
    if (mapping.size > 0) throw refusal(misspeltNotice(study, mapping, site.file));
  }
  return sites.flatMap((site) => [
    ...strangeNegatives(site, sites, study),
    ...unknownCodeNotices(study, site, site.file),
  ]);
}

function tooManyClasses(sites: readonly Site[], study: Study): Notice {
  const byValues = new Map(sites.toReversed().map((site) => [listed(unionOf([site.target])), site.file]));
  const held = [...byValues].slice(-MOST_WARNINGS).map(([values, file]) => `${values} in ${file}`);
  const advice = study.event
    ? 'Say which count as an event, or recode them to match.'
    : 'Say which count as positive, recode them to match, or model every class.';
  const remedies: Remedy[] = [{ setting: 'positive' }, { reading: 'recode' }];
  return {
    message: `The ${outcomeWords(study)} has more than two values across the files: ${held.reverse().join('; ')}. ${advice}`,
    remedies: study.event ? remedies : [...remedies, { setting: 'loss', value: MANY_CLASSES }],
  };
}

/** A site with no positive row is sound if its values are the others' negatives, as at a site of controls. */
function strangeNegatives(site: Site, sites: readonly Site[], study: Study): Notice[] {
  const hasPositive = ({ target }: Site): boolean => levelsOf(target).some((x) => isPositiveIn(study, x));
  const known = unionOf(sites.filter(hasPositive).map(({ target }) => target));
  const negatives = known.filter((value) => !isPositiveIn(study, value)).map(levelKey);
  const own = unionOf([site.target]);
  const strange = own.filter((value) => !negatives.includes(levelKey(value)));
  // Where there are many classes, each site may well hold its own.
  const isYesOrNo = negatives.length === 1 || (negatives.length === 0 && own.length > 1);
  const isApart = strange.length === own.length && own.length === 2;
  if (hasPositive(site) || known.length === 0 || strange.length === 0 || !(isYesOrNo || isApart)) return [];
  return [
    {
      message: `Every row of ${site.file} counts as 0: its "${outcomeOf(study)}" has ${listed(own)}, where files with a positive row have ${listed(known)}. If it codes that column differently, recode it.`,
      remedies: [{ reading: 'recode', file: site.file }],
    },
  ];
}

function repeatedRows(sites: readonly Site[]): Notice[] {
  if (sites.length < 2) return [];
  // These hashes stay with whoever holds the files, so the times can tell rows apart.
  const hashes = sites.map(({ times, features, ...site }) => {
    const all: Bound[] = times ? [...features, { name: '', type: 'numeric', values: times }] : features;
    return rowHashes({ ...site, features: all }).sort();
  });
  return sites.flatMap(({ file, usable }, i) => {
    for (let earlier = 0; earlier < i; earlier++) {
      const shared = sharedRows(hashes[earlier], hashes[i]);
      if (shared === 0) continue;
      const rows = shared === usable.length ? 'All' : `${shared.toLocaleString('en')} of the`;
      return {
        message: `${rows} ${counted(usable.length, 'usable row')} of ${file} are also in ${sites[earlier].file}. The same rows count twice, which makes the model seem surer than it is.`,
      };
    }
    return [];
  });
}
