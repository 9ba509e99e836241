<script lang="ts">
  import { onDestroy } from 'svelte';
  import { route } from '../lib/route.svelte.ts';
  import { connectWorker } from '../worker/connect.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import PrivacyDemo from './PrivacyDemo.svelte';
  import RaceView from './RaceView.svelte';
  import { fragmentFor, settingsIn, type Settings } from './settings.ts';

  const worker = new Worker(new URL('../worker/lab.worker.ts', import.meta.url), { type: 'module' });
  const lab = connectWorker<LabWorker>(worker);
  onDestroy(() => worker.terminate());

  const VIEWS = [
    ['race', 'Race the methods'],
    ['privacy', 'What a neighbour sees'],
  ] as const;
  const settings = $derived(settingsIn(route.hash));
  const change = (changes: Partial<Settings>): void =>
    route.replace(fragmentFor({ ...settings, ...changes }));
</script>

<div class="page">
  <header class="row spread">
    <div class="stack tight">
      <h1>The Lab</h1>
      <p class="soft">Simulated agents in this one tab, running the same code as real peers.</p>
    </div>
    <div class="row">
      {#each VIEWS as [view, title] (view)}
        <button class="small" aria-pressed={settings.view === view} onclick={() => change({ view })}>
          {title}
        </button>
      {/each}
    </div>
  </header>
  {#if settings.view === 'race'}
    <RaceView {lab} {settings} {change} />
  {:else}
    <PrivacyDemo {lab} />
  {/if}
</div>

<style>
  header {
    gap: var(--gap);
  }
</style>
