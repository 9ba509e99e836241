// The tables of docs/messages.md, which `npm run docs` writes and a test holds up to date.
import { PLAN_RELEASES } from '#shared/release/declared/plan.ts';
import { ROOM_RELEASES } from '#shared/release/declared/room.ts';
import { sentencesOf, type Release, type Words } from '#shared/release/release.ts';
import { ANALYSES } from './index.ts';

const said = (words?: Words<never>): string =>
  sentencesOf(words, ({ words: when }, sentence) => `(_${when}_) ${sentence}`);

function tableOf(releases: readonly Release[]): string {
  const lines = releases.map(({ id, form, guard, when, holds, shows }) => [
    when ? `${id} (_${when.words}_)` : id,
    form,
    guard.after,
    said(holds),
    said(shows),
  ]);
  const head = ['Release', 'Form', 'Only after', 'Holds', 'Shows'];
  return [head, head.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const TABLES: Record<string, readonly Release[]> = {
  room: ROOM_RELEASES,
  plan: PLAN_RELEASES,
  ...Object.assign({}, ...Object.values(ANALYSES).map(({ catalogue }) => catalogue)),
};

/** A page with the table after each `<!-- releases: name -->` written anew. */
export const withReleaseTables = (page: string): string =>
  page.replace(
    /^<!-- releases: (\w+) -->\n(?:.+\n)*/gm,
    (_, name: string) => `<!-- releases: ${name} -->\n<!-- prettier-ignore -->\n${tableOf(TABLES[name])}\n`,
  );
