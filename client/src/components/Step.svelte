<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    number: number;
    title: string;
    aside?: string;
    done: boolean;
    children: Snippet;
  }
  const { number, title, aside, done, children }: Props = $props();
</script>

<section class="card">
  <header class="row">
    <span class="number" class:done aria-hidden="true">{done ? '✓' : number}</span>
    <h2>{title}</h2>
    {#if aside}<span class="soft small">{aside}</span>{/if}
  </header>
  {@render children()}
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
    flex: 1;
    /* The face sits high on its line. */
    margin: 0.25rem 0 0 0.15rem;
  }
</style>
