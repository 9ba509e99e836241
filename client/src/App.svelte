<script lang="ts">
  import type { Component } from 'svelte';
  import { messageOf } from '#shared/errors.ts';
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

{#snippet refusal(text: string)}
  <div class="page"><p class="note error" role="alert">{text}</p></div>
{/snippet}

{#snippet failed(error: unknown)}
  {@render refusal(
    `This page has failed. If the connection was lost, reload. The browser says: ${messageOf(error)}`,
  )}
{/snippet}

<Masthead />
<main>
  <!-- Another address is another room, but the same Lab. -->
  {#key page === 'room' ? route.hash : page}
    <svelte:boundary {failed} onerror={(error) => reportError(error)}>
      {#if page === 'home'}
        <Home />
      {:else if page === 'room' && !window.RTCPeerConnection}
        {@render refusal(
          'A room needs WebRTC, which this browser lacks or has turned off. Turn it on, or open this link in another browser. The Lab and scoring work without it.',
        )}
      {:else}
        {#await ON_DEMAND[page]() then { default: Page }}
          <Page />
        {:catch error}
          {@render failed(error)}
        {/await}
      {/if}
    </svelte:boundary>
  {/key}
</main>

<style>
  main {
    padding-bottom: calc(2rem + var(--dock, 1rem));
  }
</style>
