<script lang="ts">
  import type { Snippet } from 'svelte';
  import DetailsButton from './DetailsButton.svelte';

  interface Props {
    /** For `goTo`. */
    id?: string;
    number: number;
    title: string;
    aside?: string;
    done: boolean;
    /** Whether the user has moved on. The step then shrinks to a line, which can be opened again. */
    finished?: boolean;
    /** Stands beside the title, open or not. */
    line?: Snippet<[isOpen: boolean]>;
    /** What needs attention belongs in view even while the step is not open. */
    children: Snippet<[isOpen: boolean]>;
  }
  const { id, number, title, aside, done, finished = false, line, children }: Props = $props();

  // Through a value of its own, so that only a real change undoes the user's choice.
  const folds = $derived(finished);
  let isOpen = $derived(!folds);
</script>

<section class="card" class:folded={!isOpen} {id} tabindex="-1">
  <header class="row">
    <span class="number" class:done aria-hidden="true">{done ? '✓' : number}</span>
    <h2>{title}</h2>
    {#if aside && !folds}<span class="soft small end">{aside}</span>{/if}
    {#if folds}
      <div class="end toggle"><DetailsButton subject={title} bind:isOpen /></div>
    {/if}
    {#if line}<div class="line" class:beside={folds}>{@render line(isOpen)}</div>{/if}
  </header>
  {@render children(isOpen)}
</section>

<style>
  .number {
    display: grid;
    place-items: center;
    width: 1.6rem;
    height: 1.6rem;
    border: 1.5px solid var(--outline);
    border-radius: 50%;
    color: var(--soft);
    font-size: 0.8rem;
    font-weight: 600;
  }
  .done {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  h2 {
    min-width: 8.25rem;
    /* The face sits high on its line. */
    margin: 0.25rem 0 0 0.15rem;
  }
  .folded {
    padding-block: 0.7rem;
  }
  .folded header {
    row-gap: 0.1rem;
  }
  header:has(.toggle) h2 {
    font-size: 1.2rem;
  }
  .end {
    margin-left: auto;
  }
  .line {
    flex: 1 1 100%;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .line:not(.beside) {
    margin-top: 0.4rem;
  }
  .line:not(:has(:global(*))) {
    display: none;
  }
  @media (width >= 44rem) {
    .beside {
      flex-basis: 0;
    }
    .toggle {
      order: 1;
    }
  }
</style>
