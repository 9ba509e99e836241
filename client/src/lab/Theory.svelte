<script lang="ts">
  import type { Guarantee } from '#shared/lab/guarantee.ts';
  import { figure } from '#shared/model/format.ts';
  import Figures from '../components/Figures.svelte';

  const { guarantee }: { guarantee: Guarantee } = $props();
  const { theorem, constants, muBound, bound } = $derived(guarantee);
  const figures = $derived(
    Object.entries({
      'Spectral gap': 2 * constants.sigmaMin,
      'σ max': constants.sigmaMax,
      'Smoothness δ': constants.delta,
      'Convexity ν': constants.nu,
      'Bound on μ': muBound,
      ...(bound && { '1 − γ': bound.rate }),
    }).map(([name, value]) => [name, figure(value, 2)] as const),
  );
</script>

<section class="card">
  <h2>What Theorem {theorem} promises</h2>
  <Figures {figures} />
  <p class="soft small">
    {#if bound}
      With μ = {bound.steps.mu} and α = {bound.steps.alpha}, the published method’s error stays under the grey
      dashed line, which falls by the factor γ in each round. The bound is cautious: the automatic steps are
      longer, and may lie outside its range.
    {:else}
      Nothing here: it needs a strongly convex cost, and ν is 0. An L2 penalty gives one, except for the
      intercept of a logistic model.
    {/if}
    A wider spectral gap mixes the agents’ vectors faster.
  </p>
</section>
