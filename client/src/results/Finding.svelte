<script lang="ts">
  import type { Snippet } from 'svelte';
  import DetailsButton from '../components/DetailsButton.svelte';

  interface Props {
    title: string;
    /** The accessible name, if not the title. */
    label?: string;
    /** What it found or holds, in a line. */
    gist: string;
    /** Whether it starts as that line. */
    isBrief: boolean;
    /** Worked out in this tab, and in neither the model nor the report. */
    isPrivate?: boolean;
    children: Snippet;
  }
  const { title, label = title, gist, isBrief, isPrivate, children }: Props = $props();
  let isOpen = $derived(!isBrief);
</script>

<section class="card" class:isBrief class:folded={!isOpen} aria-label={label}>
  <header class="row">
    <h2>{title}</h2>
    {#if !isOpen}<p class="soft small">{gist}</p>{/if}
    <div class="row end">
      {#if isPrivate && isOpen}<span class="badge good">Only you see this</span>{/if}
      {#if isBrief}<DetailsButton subject={title} bind:isOpen />{/if}
    </div>
  </header>
  {#if isOpen}{@render children()}{/if}
</section>

<style>
  .isBrief {
    padding-top: 0.7rem;
  }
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
