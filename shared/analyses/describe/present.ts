import type { Description } from '#shared/model/description.ts';
import { blocksOf, table, type Block } from '#shared/record/blocks.ts';
import type { Outline } from '#shared/record/presenter.ts';
import { tableOneGrid } from './table-one.ts';

export const presentDescription = (description: Description): Block[] =>
  blocksOf(table(tableOneGrid(description, true)));

export const outlineOf = ({ by, rows }: Description): Outline => ({
  title: `Characteristics of the rows${by === undefined ? '' : `, by ${by}`}`,
  rows: rows.used,
});
