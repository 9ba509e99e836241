import type { Model } from '#shared/model/model.ts';
import type { Block, Medium } from '#shared/record/blocks.ts';
import type { OwnFindings } from './outcome.ts';
import { pageBlocks } from './present/page.ts';
import { reportBlocks } from './present/report.ts';
import { summaryBlocks } from './present/summary.ts';

/** @param own shown in the page alone */
export function presentModel(model: Model, medium: Medium = 'report', own: OwnFindings = {}): Block[] {
  if (medium === 'page') return pageBlocks(model, own);
  return medium === 'report' ? reportBlocks(model) : summaryBlocks(model);
}
