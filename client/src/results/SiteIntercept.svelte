<script lang="ts">
  import type { OwnIntercept } from '#shared/analysis/site-intercepts.ts';
  import { paddedFigure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import { interceptNote } from '#shared/model/site-effects.ts';
  import { ratioName } from '#shared/model/terms.ts';
  import Figures from '../components/Figures.svelte';
  import PrivateHeading from './PrivateHeading.svelte';

  const { model, own }: { model: Model; own: OwnIntercept } = $props();

  function figuresOf(estimate: number): [string, string][] {
    const [ratio, apart] = [ratioName(model), estimate - model.intercept];
    return [
      ['Yours', paddedFigure(estimate, 4)],
      ['Mean of the sites', paddedFigure(model.intercept, 4)],
      ratio
        ? [`${ratio} to the mean`, paddedFigure(Math.exp(apart), 3)]
        : ['Difference', paddedFigure(apart, 4)],
    ];
  }
</script>

<section class="card" aria-label="Your site’s intercept">
  <PrivateHeading title="Your site’s intercept" />
  {#if own.estimate !== undefined}<Figures figures={figuresOf(own.estimate)} />{/if}
  {#if own.idle}<p class="note warning">{own.idle}</p>{/if}
  <p class="soft small">{interceptNote(model)}</p>
</section>
