import { expose } from 'comlink';
import { predictionsCsv } from '#shared/model/csv.ts';
import type { Model } from '#shared/model/model.ts';
import { classOf, countUnscored, predict } from '#shared/model/predict.ts';
import { ShardKeeper } from './shard-keeper.ts';

const ROWS_SHOWN = 50;

export interface ScoredRow {
  line: number;
  value: number;
  predicted?: string;
  note?: string;
}

export interface Scored {
  rows: number;
  unscored: number;
  noted: number;
  first: ScoredRow[];
  firstNoted: ScoredRow[];
  csv: Blob;
}

export class ScoringWorker extends ShardKeeper {
  score(model: Model): Scored {
    const predictions = predict(model, this.table);
    const { values, notes, lines } = predictions;
    const rowAt = (row: number): ScoredRow => ({
      line: lines[row],
      value: values[row],
      predicted: classOf(model, values[row]),
      note: notes.get(row),
    });
    return {
      rows: values.length,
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
