<script lang="ts">
  import Check from '../components/Check.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
</script>

<!-- Each Start is the host's consent, which only public rows can do without. -->
{#if session.view.host === session.view.self && session.hasPublicRows}
  <Check
    label="Run again as people arrive"
    checked={session.autoRerun.isOn}
    onchange={(isOn) => (session.autoRerun.isOn = isOn)}
  />
{/if}
