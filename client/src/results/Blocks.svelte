<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Notice } from '#shared/errors.ts';
  import type { Block } from '#shared/record/blocks.ts';
  import CopyButton from '../components/CopyButton.svelte';
  import Figures from '../components/Figures.svelte';
  import Scroller from '../components/Scroller.svelte';
  import SelectField from '../components/SelectField.svelte';
  import ChartBlock from './ChartBlock.svelte';
  import TableBlock from './TableBlock.svelte';

  interface Props {
    blocks: Block[];
    /** Shows the remedies of a warning. */
    offer?: Snippet<[Notice['remedies']]>;
  }
  const { blocks, offer }: Props = $props();
  /** By a choice's label. */
  const wanted = $state<Record<string, number>>({});
</script>

{#snippet show(blocks: Block[])}
  {#each blocks as block, index (index)}
    {#if block.kind === 'section'}
      <div class="stack tight">
        <div class="row spread">
          <h3>{block.title}</h3>
          {#if block.isPrivate}<span class="badge good">Only you see this</span>{/if}
        </div>
        {@render show(block.blocks)}
      </div>
    {:else if block.kind === 'group'}
      <div class={block.layout === 'table and chart' ? 'pair' : (block.layout ?? 'stack')}>
        {@render show(block.blocks)}
      </div>
    {:else if block.kind === 'choice'}
      {@const { label, options } = block}
      {@const chosen = wanted[label] < options.length ? wanted[label] : 0}
      <div class="choice">
        <SelectField
          {label}
          options={options.map(({ name }, at) => [at, name] as const)}
          value={chosen}
          onchange={(at) => (wanted[label] = at)}
        />
      </div>
      {@render show([options[chosen].section])}
    {:else if block.kind === 'facts'}
      <Figures figures={block.facts} />
    {:else if block.kind === 'table'}
      <TableBlock table={block} />
    {:else if block.kind === 'chart'}
      <ChartBlock draw={block.draw} caption={block.caption} />
    {:else if block.kind === 'text'}
      <p class="prose">{block.text}</p>
      {#if block.subject}
        <CopyButton label="Copy text" subject={block.subject} forms={() => ({ 'text/plain': block.text })} />
      {/if}
    {:else if block.kind === 'note'}
      <p class={block.tone ? ['note', block.tone] : 'soft small'}>
        {block.text}{#if block.remedies}{@render offer?.(block.remedies)}{/if}
      </p>
    {:else if block.kind === 'list'}
      <ul class="soft small" aria-label={block.label}>
        {#each block.items as item, at (at)}<li>{item}</li>{/each}
      </ul>
    {:else}
      <Scroller label="{block.language} code" height="31rem"><pre>{block.code}</pre></Scroller>
      <CopyButton label="Copy code" subject={block.language} forms={() => ({ 'text/plain': block.code })} />
    {/if}
  {/each}
{/snippet}

{@render show(blocks)}

<style>
  h3,
  p {
    overflow-wrap: anywhere;
  }
  .prose {
    max-width: 48rem;
    white-space: pre-line;
  }
  pre {
    margin: 0;
    font-size: 0.8125rem;
  }
  .choice {
    max-width: 16rem;
  }
  .columns {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 20rem), 1fr));
    gap: var(--gap) 2.5rem;
  }
  .columns > :global(:not(ul):only-child) {
    max-width: 36rem;
  }
  /* The chart stands beside the table only if the table then has all the width that it needs. */
  .pair {
    display: flex;
    flex-wrap: wrap;
    gap: var(--gap) 2.5rem;
    margin-top: 0.4rem;
  }
  .pair > :global(*) {
    flex: 1 1 auto;
    min-width: 0;
  }
  .pair > :global(figure) {
    flex: 3 1 26rem;
    contain: inline-size;
  }
</style>
