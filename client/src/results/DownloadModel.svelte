<script lang="ts">
  import type { Model } from '#shared/model/model.ts';
  import { download } from '../lib/download.ts';

  const { model, primary = false }: { model: Model; primary?: boolean } = $props();
</script>

<button
  class={primary ? 'primary' : 'small'}
  onclick={() => download('model.json', JSON.stringify(model, null, 2), 'application/json')}
>
  Download model
</button>
