import type { Notice } from '#shared/errors.ts';
import { COUNTS } from '#shared/masking/fixed-point.ts';
import { areAllSame, samenessTerms } from '#shared/masking/sameness.ts';
import { carrying, type Carrier } from '#shared/release/carrier.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Binding } from '#shared/study/bind.ts';
import { censusOf, departureNotice, isOtherNaming, type Census } from '#shared/study/codings.ts';
import { hasManyClasses } from '#shared/study/options.ts';
import { fingerprintOf, glanceAt, hashOfLevel, rowHashes } from '#shared/study/same-rows.ts';
import type { Study } from '#shared/study/study.ts';
import {
  guessedEvent,
  isPositiveIn,
  misspeltNotice,
  misspeltPositives,
  unknownCodeNotices,
} from '#shared/study/target-checks.ts';
import { listed } from '#shared/wording.ts';
import { outcomeOf } from '#shared/study/outcome.ts';
import { SITE_CHECKS } from '#shared/release/declared/fit.ts';

/** Sites show only which bin their fingerprint falls in. Those that share a bin then compare the rest. */
const BINS = 1024;
const MOST_NOTICES = 10;

interface Findings {
  /** For this peer's eyes only. */
  notices: Notice[];
  /** The network for the study's last sum, which carries the sites' verdicts. */
  closing: Gate;
  /** After that sum: the same at every site. */
  warnings(): string[];
}

/**
 * Finds sites that code a column differently or hold the same rows, though no site sees another's file.
 * Tallies travel with the first sum after the counts, each site judges itself by the totals, and the verdicts travel with the last.
 */
export class SiteChecks {
  /** The network for the first sum after the counts. */
  readonly opening: Carrier;
  private readonly censuses: Census[];
  private readonly bin?: number;
  /** Of the target, where the study says what is positive, so that no site names its classes. */
  private readonly classes: { all: string[]; negative: string[] };

  /** @param levels the agreed levels of the target, then of each feature */
  constructor(
    private readonly gate: Gate,
    private readonly study: Study,
    private readonly binding: Binding,
    private readonly levels: readonly string[][],
  ) {
    const { target, features, usable } = binding;
    const isListed = study.positive.length > 0 && target.type === 'categorical';
    const all = isListed ? target.levels : [];
    const negative = all.filter((value) => !isPositiveIn(study, value));
    this.classes = { all, negative };
    // Two classes need no census: a site may hold either. Nor do LIBSVM's columns, which all count from 0.
    const unjudged: Census = { tally: [], judge: () => undefined };
    this.censuses = [target, ...features].map((bound, j) =>
      (
        j === 0
          ? bound.type === 'categorical' && !hasManyClasses(study)
          : study.openEnded && bound.type === 'numeric'
      )
        ? unjudged
        : censusOf(bound, usable, levels[j] ?? []),
    );
    const glance = glanceAt(binding);
    const bins = new Uint32Array(BINS);
    if (glance !== undefined) {
      this.bin = glance % BINS;
      bins[this.bin] = 1;
    }
    const isYesOrNo = all.length === 2 && negative.length === 1;
    // Several positive values are listed where sites are known to differ.
    const compared = isYesOrNo && study.positive.length === 1 ? hashOfLevel(negative[0]) : undefined;

    this.opening = carrying(gate, SITE_CHECKS, [
      shareOf(
        gate,
        this.censuses.flatMap(({ tally }) => tally),
        COUNTS,
      ),
      countsShare(bins),
      countsShare([Number(all.length > 2), Number(isYesOrNo)]),
      shareOf(gate, samenessTerms(compared), COUNTS),
    ]);
  }

  /** After that sum. */
  judge(): Findings {
    const { gate, study, binding, classes } = this;
    const [tallies, bins, [manyValued, twoValued], negatives] = this.opening.totals();
    const names = [outcomeOf(study), ...study.features.map(({ name }) => name)];
    let at = 0;
    const departures = this.censuses.map(({ tally, judge }, j) => {
      const departure = tally.length > 0 ? judge(tallies.subarray(at, (at += tally.length))) : undefined;
      const isNews = departure && (j > 0 || !hasManyClasses(study) || isOtherNaming(departure));
      return isNews ? [departureNotice(names[j], departure)] : [];
    });

    const misspelt = misspeltPositives(study, binding);
    const isYesOrNo = manyValued === 0 && twoValued > 0;
    if (misspelt.size > 0) departures[0].push(misspeltNotice(study, misspelt));
    else if (isYesOrNo && classes.negative.length === 2) {
      departures[0].push({
        message: `All your rows count as 0: your "${outcomeOf(study)}" has ${listed(classes.all)}, and the study's positive value is ${listed(study.positive)}. If you code that column differently, recode it.`,
        remedies: [{ reading: 'recode' }],
      });
    }

    const crowded = [...bins.keys()].filter((bin) => bins[bin] > 1);
    const closing = carrying(gate, SITE_CHECKS, [
      countsShare(departures.map(({ length }) => Number(length > 0))),
      ...crowded.map((bin) => {
        const rest = bin === this.bin ? fingerprintOf(rowHashes(binding))?.[1] : undefined;
        return shareOf(gate, samenessTerms(rest), COUNTS);
      }),
    ]);
    return {
      notices: [
        ...departures.flat().slice(0, MOST_NOTICES),
        ...unknownCodeNotices(study, binding),
        ...(hasManyClasses(study) ? [] : guessedEvent(study, this.levels[0])),
      ],
      closing,
      warnings() {
        const [verdicts, ...rests] = closing.totals();
        const columns = names.filter((_, j) => verdicts[j] > 0);
        return [
          columns.length > 0 &&
            `The sites' values of ${listed(columns)} do not overlap as they should. If one thing is coded in two ways, the model is wrong. Each site that departs has been told where.`,
          isYesOrNo &&
            !areAllSame(negatives) &&
            `The sites do not share the value of "${outcomeOf(study)}" that counts as 0. If one writes 1/2 where another writes 0/1, the model is wrong.`,
          rests.some(areAllSame) &&
            'Two sites seem to hold the same rows. These count twice, which makes the model seem surer than it is.',
        ].filter((warning) => warning !== false);
      },
    };
  }
}
