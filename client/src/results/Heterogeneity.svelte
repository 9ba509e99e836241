<script lang="ts">
  import type { OwnFit } from '#shared/analyses/regression/own-fit.ts';
  import { paddedFigure } from '#shared/model/format.ts';
  import type { Model } from '#shared/model/model.ts';
  import { heterogeneityNote, heterogeneityTable } from '#shared/analyses/regression/wording/site-effects.ts';
  import { shortNames } from '#shared/analyses/regression/wording/term-tables.ts';
  import { termsOf } from '#shared/model/terms.ts';
  import { counted } from '#shared/wording.ts';
  import Finding from './Finding.svelte';
  import GridTable from './GridTable.svelte';
  import PrivateHeading from './PrivateHeading.svelte';

  const { model, own, isBrief }: { model: Model; own?: OwnFit; isBrief: boolean } = $props();

  const gist = $derived.by(() => {
    const tested = Object.values(model.heterogeneity ?? {}).flatMap(({ p }) => p ?? []);
    if (tested.length === 0) return 'No term could be tested';
    return `Cochran’s Q has p < 0.05 for ${tested.filter((p) => p < 0.05).length} of ${counted(tested.length, 'term')} tested`;
  });

  const beside = $derived.by(() => {
    const short = shortNames(model);
    const estimates = new Map(Object.entries(own?.estimates ?? {}));
    const rows = termsOf(model).map(({ name, coefficient }) => {
      const alone = estimates.get(name);
      const cells = alone
        ? [
            paddedFigure(alone.estimate, 3),
            `${paddedFigure(alone.lower, 3)} to ${paddedFigure(alone.upper, 3)}`,
          ]
        : ['–', 'counted out'];
      return [short(name), paddedFigure(coefficient, 3), ...cells];
    });
    return [['Term', 'Pooled', 'Yours', '95% interval'], ...rows];
  });
</script>

<Finding title="Do the sites agree?" label="Heterogeneity between sites" {gist} {isBrief}>
  <div class="columns">
    <GridTable
      grid={{
        title: 'Table of heterogeneity',
        rows: heterogeneityTable(model),
        note: heterogeneityNote(model),
      }}
    />
    {#if own}
      <div class="stack tight">
        <PrivateHeading title="Your rows alone" />
        {#if own.obstacle}
          <p class="note">{own.obstacle}</p>
        {:else}
          <GridTable grid={{ title: 'Your own coefficients', rows: beside }} />
        {/if}
      </div>
    {/if}
  </div>
</Finding>

<style>
  .columns {
    column-gap: 2.5rem;
  }
</style>
