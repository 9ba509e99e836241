<script lang="ts">
  import type { Component } from 'svelte';
  import Masthead from './components/Masthead.svelte';
  import Home from './home/Home.svelte';
  import { route, type PageName } from './lib/route.svelte.ts';
  import { theme } from './lib/theme.svelte.ts';
  import { store } from './store/store.svelte.ts';

  const ON_DEMAND: Record<Exclude<PageName, 'home'>, () => Promise<{ default: Component }>> = {
    room: () => import('./room/Room.svelte'),
    lab: () => import('./lab/Lab.svelte'),
    predict: () => import('./predict/Predict.svelte'),
  };
  const TITLES = { home: 'p2d2', room: 'Room · p2d2', lab: 'Lab · p2d2', predict: 'Score a file · p2d2' };
  const page = $derived(route.page);

  $effect.pre(() => {
    document.documentElement.dataset.theme = theme.name;
  });
  void store.dropExpired();
</script>

<svelte:head><title>{TITLES[page]}</title></svelte:head>

<Masthead />
<main>
  {#if page === 'home'}
    <Home />
  {:else}
    {#await ON_DEMAND[page]() then { default: Page }}
      <!-- Another address is another room, but the same Lab. -->
      {#key page === 'room' && route.hash}<Page />{/key}
    {:catch}
      <div class="page">
        <p class="note error" role="alert">
          This page could not be fetched. Check the connection, and reload.
        </p>
      </div>
    {/await}
  {/if}
</main>

<style>
  main {
    padding-bottom: 3rem;
  }
</style>
