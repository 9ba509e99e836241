<script lang="ts">
  import type { PlanRecord } from '#shared/plan/record.ts';
  import { download } from '../lib/download.ts';

  const { record, primary = false }: { record: PlanRecord; primary?: boolean } = $props();
</script>

<button
  class={primary ? 'primary' : 'small'}
  onclick={() => download('record.json', JSON.stringify(record, null, 2), 'application/json')}
>
  Download record
</button>
