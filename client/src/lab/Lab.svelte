<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import CopyButton from '../components/CopyButton.svelte';
  import { Shard, type ShardSource } from '../data/shard.svelte.ts';
  import { route } from '../lib/route.svelte.ts';
  import { connectWorker } from '../worker/connect.ts';
  import type { LabWorker } from '../worker/lab.worker.ts';
  import PrivacyDemo from './PrivacyDemo.svelte';
  import RaceView from './RaceView.svelte';
  import { fragmentFor, garbledIn, settingsIn, type Settings } from './settings.ts';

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
  const garbled = $derived(garbledIn(route.hash));

  // The visitor's file outlasts a look at the other view, or at an example.
  let ownSource: ShardSource | undefined;
  const shard = new Shard(lab, {
    onChanging() {},
    onLoaded: ({ source }) => void (source.example || (ownSource = source)),
  });
  const data = $derived(settings.data);
  $effect(() => {
    const wanted = data;
    untrack(() => {
      if (wanted !== 'own') void shard.openExample(wanted);
      else if (ownSource) void shard.read(ownSource);
    });
  });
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
  <div class="row share">
    <p class="soft small">
      This page’s address holds its settings, so whoever opens it gets the same
      {settings.view === 'race' ? 'race' : 'pictures'}.
      {#if settings.view === 'race' && data === 'own'}Your file is not in it: they need a copy.{/if}
    </p>
    <CopyButton label="Copy link" subject="these settings" forms={() => ({ 'text/plain': location.href })} />
  </div>
  {#if garbled.length > 0}
    <p class="note warning">
      The Lab cannot use {garbled.join(', ')} from the address, and takes its default.
    </p>
  {/if}
  {#if settings.view === 'race'}
    <RaceView {lab} {shard} {settings} {change} />
  {:else}
    <PrivacyDemo {lab} {settings} {change} />
  {/if}
</div>

<style>
  header {
    gap: var(--gap);
  }
  .share {
    flex-wrap: nowrap;
  }
  .share :global(button) {
    flex-shrink: 0;
    align-self: center;
    max-width: 50%;
  }
</style>
