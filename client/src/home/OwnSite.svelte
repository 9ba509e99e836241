<script lang="ts">
  import { messageOf } from '#shared/errors.ts';
  import { acquaintancesIn, markVerified, type Acquaintance } from '#shared/site/acquaintances.ts';
  import {
    identityFile,
    loadIdentity,
    ownFingerprint,
    preferredIdentity,
    type Identity,
  } from '#shared/site/identities.ts';
  import { logIn, logText } from '#shared/site/log.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import { download } from '../lib/download.ts';
  import { storage } from '../store/site-storage.ts';

  const MOST_BYTES = 10_000;
  let identity = $state.raw<Identity>();
  let known = $state.raw<Acquaintance[]>([]);
  let result = $state<{ words: string; isFault?: boolean }>();
  const refresh = async () =>
    ([identity, known] = [await preferredIdentity(storage), await acquaintancesIn(storage)]);
  void refresh();

  async function load(file: File) {
    try {
      await loadIdentity(storage, await file.slice(0, MOST_BYTES).text(), file.name);
      result = {
        words:
          'You enter new rooms with this identity. To use it in a room listed above, forget that room and open its link again.',
      };
    } catch (error) {
      result = { words: messageOf(error), isFault: true };
    }
    await refresh();
  }
</script>

{#if identity}
  {@const own = identity}
  <p>
    {own.name || 'You have given no name yet'}. Your fingerprint is
    <strong class="fingerprint">{ownFingerprint(own)}</strong>
  </p>
  <p class="soft small">
    Partners know you by it in every room. Save it to be the same site, and the host of your rooms, on another
    device. Whoever has the file can act as you.
  </p>
  <div class="row">
    <button class="small" onclick={() => download('identity.json', identityFile(own), 'application/json')}>
      Save identity
    </button>
    <FileDrop label="Load an identity" title="Load an identity" accept=".json" compact onfile={load} />
    <button
      class="small"
      onclick={async () => download('releases.txt', logText(await logIn(storage)), 'text/plain')}
    >
      Download the log of releases
    </button>
  </div>
{/if}
{#if result}<p class="note" class:error={result.isFault} role="alert">{result.words}</p>{/if}
{#each known as { name, fingerprint, isVerified } (fingerprint)}
  <div class="row spread small">
    <p>{name ?? 'A partner'} <span class="fingerprint soft">{fingerprint}</span></p>
    {#if isVerified}
      <button class="quiet small" onclick={() => markVerified(storage, fingerprint, false).then(refresh)}>
        Verified: take that back
      </button>
    {:else}<span class="soft">not verified</span>{/if}
  </div>
{/each}

<style>
  p {
    overflow-wrap: anywhere;
  }
  .fingerprint {
    display: inline-block;
    font-variant-numeric: tabular-nums;
  }
</style>
