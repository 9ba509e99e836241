<script lang="ts">
  import type { Component } from 'svelte';
  import Masthead from './components/Masthead.svelte';
  import Home from './home/Home.svelte';
  import { route } from './lib/route.svelte.ts';
  import { theme } from './lib/theme.svelte.ts';

  const PAGES = import.meta.glob<{ default: Component }>(['./lab/Lab.svelte', './predict/Predict.svelte']);
  const PATHS: Record<string, string> = { lab: './lab/Lab.svelte', predict: './predict/Predict.svelte' };
  const page = $derived(route.page);

  $effect.pre(() => {
    document.documentElement.dataset.theme = theme.name;
  });
</script>

<Masthead />
<main>
  {#if page === 'home'}
    <Home />
  {:else}
    {#await PAGES[PATHS[page]]() then { default: Page }}
      <Page />
    {/await}
  {/if}
</main>

<style>
  main {
    padding-bottom: 3rem;
  }
</style>
