<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Notice } from '#shared/errors.ts';
  import type { Block, Section } from '#shared/record/blocks.ts';
  import Blocks from './Blocks.svelte';
  import Finding from './Finding.svelte';

  /** One result: a card, and one more for each section that has a gist. */
  interface Props {
    label: string;
    blocks: Block[];
    header: Snippet;
    /** Follows the opening figures and warnings. */
    children?: Snippet;
    offer?: Snippet<[Notice['remedies']]>;
  }
  const { label, blocks, header, children, offer }: Props = $props();

  /** Each takes most of a screen. Of more than this, all start as a line. */
  const MOST_OPEN = 2;
  const isFinding = (block: Block): block is Section => block.kind === 'section' && block.gist !== undefined;
  const isLarge = ({ folds, blocks }: Section): boolean =>
    !folds && blocks.some(({ kind }) => kind !== 'facts' && kind !== 'note');
  const findings = $derived(blocks.filter(isFinding));
  const main = $derived(blocks.filter((block) => !isFinding(block)));
  const opening = $derived(main.findIndex(({ kind }) => kind !== 'facts' && kind !== 'note'));
  const isBrief = $derived(findings.filter(isLarge).length > MOST_OPEN);
</script>

<section class="card" aria-label={label}>
  <div class="row spread">{@render header()}</div>
  {#if main.length > 0}
    <Blocks blocks={main.slice(0, opening)} {offer} />
    {@render children?.()}
    <Blocks blocks={main.slice(opening)} {offer} />
  {/if}
</section>
{#each findings as section (section.title)}
  <Finding {section} isBrief={isBrief && section.folds !== 'never'} />
{/each}

<style>
  .spread {
    gap: 0.9rem;
  }
</style>
