// What was run and the same in R, for a paper.
import { note, section, type Block, type Medium } from './blocks.ts';

export interface RScript {
  /** Absent where no call can give the result. */
  code?: string;
  /** What the code needs and where it falls short, or why there is none. */
  note: string;
}

/** @param subject what the script repeats, such as "fit" */
export function forAPaper(methods: string, script: RScript, subject: string, medium: Medium): Block[] {
  const { code } = script;
  const sections = [
    section('Methods', { kind: 'text', text: methods, subject: 'Methods' }),
    section(`The same ${subject} in R`, note(script.note), code && { kind: 'code', language: 'R', code }),
  ];
  const gist = `what was run, and the same ${subject} in R`;
  return medium === 'page' ? [section({ title: 'For a paper', gist, folds: 'always' }, sections)] : sections;
}
