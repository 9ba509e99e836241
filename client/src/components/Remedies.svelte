<script lang="ts">
  import type { Remedy } from '#shared/errors.ts';
  import { namesOfSetting } from '#shared/study/setting.ts';
  import { listed } from '#shared/wording.ts';
  import type { Shard, ShardSource } from '../data/shard.svelte.ts';
  import type { Proposal } from '../room/proposal.svelte.ts';
  import { READING_LABELS, wordFor } from './reading-words.ts';

  interface Props {
    remedies?: readonly Remedy[];
    shard: Shard;
    /** Given where the remedies are for a file that was refused, not for the loaded one. */
    source?: ShardSource;
    /** Given to the host alone, and only while the study may change. */
    proposal?: Proposal;
    /** The name of the one that they are for. */
    analysis?: string;
  }
  const { remedies = [], shard, source, proposal, analysis }: Props = $props();

  function groupWords({ columns = [], merges = [] }: Remedy): string {
    if (merges.length === 0) return `Leave out ${listed(columns)}`;
    const [{ column, levels }] = merges;
    const merged =
      merges.length === 1
        ? `${listed(levels)} of "${column}"`
        : `the rare levels of ${listed(merges.map((each) => each.column))}`;
    return `Merge ${merged}${columns.length > 0 ? `, and leave out ${listed(columns)}` : ''}`;
  }

  /** What a button says and does; or, with nothing to apply, where the control is. */
  function offerOf(remedy: Remedy): { words?: string; apply?: () => void } {
    const { column, from, value } = remedy;
    if ('reading' in remedy) {
      const label = READING_LABELS[remedy.reading];
      // It only leads there: a change would outlast the file that it was meant for, and a shift of codes must not be made twice.
      const changes = remedy.mapping?.map(([old, to]) => `“${old}” to ${to ? `“${to}”` : 'missing'}`);
      if (changes || (remedy.reading === 'recode' && value === undefined))
        return {
          words: `Go to “${label}”${changes ? `, to change ${changes.join(', ')}` : ''}`,
          apply: () => shard.showRenaming(column),
        };
      if (value === undefined && remedy.reading !== 'codes')
        return { words: `See “${label}” under “How it is read”.` };
      const apply = () => shard.apply(remedy, source);
      if (remedy.reading === 'recode') return { words: `Rename “${from}” to “${value}”`, apply };
      if (remedy.reading === 'codes') return { words: `Read “${column}” as codes`, apply };
      if (column)
        return {
          words: `“${value}” is ${remedy.reading === 'naIn' ? 'missing' : 'a value'} in “${column}”`,
          apply,
        };
      return {
        words: `${label}: ${remedy.reading === 'na' ? `add “${value}”` : wordFor(value, remedy.reading)}`,
        apply,
      };
    }
    if (!proposal?.form) return {};
    const { label } = namesOfSetting(remedy.setting);
    const apply = proposal.remedy(remedy, analysis);
    if (!apply) return { words: `See “${label}” in the study.` };
    if (remedy.setting === 'sameRows') return { words: label, apply };
    if (remedy.columns) return { words: groupWords(remedy), apply };
    const byColumn: Record<string, string> = {
      ignore: `leave out “${column}”`,
      categorical: `treat “${column}” as categories`,
      references: `take the first level of “${column}”`,
    };
    const change = column ? byColumn[remedy.setting] : value === true ? 'on' : value;
    return { words: `${label}: ${change}`, apply };
  }
  const offers = $derived(remedies.map(offerOf).filter(({ words }) => words));
</script>

{#if offers.length > 0}
  <span class="row">
    {#each offers as { words, apply }, index (index)}
      {#if apply}<button class="small" onclick={apply}>{words}</button>{:else}<span>{words}</span>{/if}
    {/each}
  </span>
{/if}

<style>
  .row {
    margin-top: 0.4rem;
  }
  button {
    white-space: normal;
  }
</style>
