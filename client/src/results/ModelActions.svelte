<script lang="ts">
  import { coefficientsCsv } from '#shared/analyses/regression/present/csv.ts';
  import type { Model } from '#shared/model/model.ts';
  import { download } from '../lib/download.ts';
  import { handOver } from '../store/handover.ts';

  const { model }: { model: Model } = $props();
</script>

<button class="small" onclick={() => download('coefficients.csv', coefficientsCsv(model), 'text/csv')}>
  CSV
</button>
<a class="button small" href="#/predict" target="_blank" onclick={() => handOver(model)}>Use on new rows</a>
