import { expose } from 'comlink';
import { predictionsCsv } from '#shared/model/predictions-csv.ts';
import type { Model } from '#shared/model/model.ts';
import { classOf, countUnscored, predict } from '#shared/model/predict.ts';
import { ShardKeeper } from './shard-keeper.ts';

const ROWS_SHOWN = 50;

export interface ScoredRow {
  line: number;
  value: number;
  predicted?: string;
  /** Alongside `classNames`. */
  probabilities: number[];
  note?: string;
}

export interface Scored {
  rows: number;
  /** The classes that each have a probability. */
  classNames: string[];
  unscored: number;
  noted: number;
  first: ScoredRow[];
  firstNoted: ScoredRow[];
  csv: Blob;
}

export class ScoringWorker extends ShardKeeper {
  score(model: Model): Scored {
    const predictions = predict(model, this.table);
    const { values, notes, lines, classes, probabilities = new Map<string, Float64Array>() } = predictions;
    const rowAt = (row: number): ScoredRow => ({
      line: lines[row],
      value: values[row],
      predicted: classes?.[row] ?? classOf(model, values[row]),
      probabilities: [...probabilities.values()].map((column) => column[row]),
      note: notes.get(row),
    });
    return {
      rows: values.length,
      classNames: [...probabilities.keys()],
      unscored: countUnscored(predictions),
      noted: notes.size,
      first: Array.from(values.subarray(0, ROWS_SHOWN), (_, row) => rowAt(row)),
      firstNoted: [...notes.keys()]
        .sort((a, b) => a - b)
        .slice(0, ROWS_SHOWN)
        .map(rowAt),
      csv: new Blob([...predictionsCsv(model, predictions)]),
    };
  }
}

expose(new ScoringWorker());
