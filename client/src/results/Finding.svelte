<script lang="ts">
  import type { Section } from '#shared/record/blocks.ts';
  import DetailsButton from '../components/DetailsButton.svelte';
  import Fold from '../components/Fold.svelte';
  import Blocks from './Blocks.svelte';

  /** With `isBrief` it starts as a line. */
  const { section, isBrief }: { section: Section; isBrief: boolean } = $props();
  const { title, label, gist, folds, isPrivate, blocks } = $derived(section);
  let isOpen = $derived(!isBrief);
</script>

{#if folds === 'always'}
  <section class="card fold"><Fold {title} aside={gist}><Blocks {blocks} /></Fold></section>
{:else}
  <section class="card" class:isBrief class:folded={!isOpen} aria-label={label ?? title}>
    <header class="row">
      <h2>{title}</h2>
      {#if !isOpen}<p class="soft small">{gist}</p>{/if}
      <div class="row end">
        {#if isPrivate && isOpen}<span class="badge good">Only you see this</span>{/if}
        {#if isBrief}<DetailsButton subject={title} bind:isOpen />{/if}
      </div>
    </header>
    {#if isOpen}<Blocks {blocks} />{/if}
  </section>
{/if}

<style>
  .fold,
  .isBrief {
    padding-top: 0.7rem;
  }
  .fold,
  .folded {
    padding-bottom: 0.7rem;
  }
  header {
    gap: 0.1rem 0.5rem;
  }
  .isBrief h2 {
    margin-top: 0.25rem;
    font-size: 1.2rem;
  }
  .end {
    margin-left: auto;
  }
  p {
    flex: 1 1 100%;
    order: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  @media (width >= 44rem) {
    h2 {
      min-width: 13rem;
    }
    p {
      flex-basis: 0;
      order: 0;
    }
  }
</style>
