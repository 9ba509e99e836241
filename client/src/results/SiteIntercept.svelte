<script lang="ts">
  import type { OwnIntercept } from '#shared/analyses/regression/site-intercepts.ts';
  import { paddedFigure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import { interceptNote } from '#shared/analyses/regression/wording/site-effects.ts';
  import { ratioName } from '#shared/model/terms.ts';
  import Figures from '../components/Figures.svelte';
  import Finding from './Finding.svelte';
  import { inALine } from './scores.ts';

  const { model, own, isBrief }: { model: Model; own: OwnIntercept; isBrief: boolean } = $props();
  const figures = $derived(own.estimate === undefined ? [] : figuresOf(own.estimate));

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

<Finding title="Your site’s intercept" gist={inALine(figures)} isPrivate isBrief={isBrief && !own.idle}>
  {#if figures.length > 0}<Figures {figures} />{/if}
  {#if own.idle}<p class="note warning">{own.idle}</p>{/if}
  <p class="soft small">{interceptNote(model)}</p>
</Finding>
