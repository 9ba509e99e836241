<script lang="ts">
  import { methodsOf } from '#shared/analyses/regression/wording/methods.ts';
  import type { Model } from '#shared/model/model.ts';
  import { rScriptOf } from '#shared/analyses/regression/r/script.ts';
  import CopyButton from '../components/CopyButton.svelte';
  import Fold from '../components/Fold.svelte';
  import Scroller from '../components/Scroller.svelte';

  const { model }: { model: Model } = $props();
  const methods = $derived(methodsOf(model));
  const { code, note } = $derived(rScriptOf(model));
</script>

<section class="card">
  <Fold title="For a paper" aside="what was run, and the same fit in R">
    <h3>Methods</h3>
    <p>{methods}</p>
    <CopyButton label="Copy text" subject="Methods" forms={() => ({ 'text/plain': methods })} />
    <h3>The same fit in R</h3>
    <p class="soft small">{note}</p>
    {#if code}
      <Scroller label="R code" height="31rem"><pre>{code}</pre></Scroller>
      <CopyButton label="Copy code" subject="R" forms={() => ({ 'text/plain': code })} />
    {/if}
  </Fold>
</section>

<style>
  .card {
    padding-block: 0.7rem;
  }
  p {
    max-width: 48rem;
    overflow-wrap: anywhere;
  }
  pre {
    margin: 0;
    font-size: 0.8125rem;
  }
</style>
