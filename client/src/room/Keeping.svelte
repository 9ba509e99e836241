<script lang="ts">
  import SelectField from '../components/SelectField.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const OPTIONS = [
    ['week', 'for a week'],
    ['always', 'until I have it forgotten'],
    ['never', 'not at all'],
  ] as const;
</script>

<SelectField
  label="This browser keeps my rows"
  options={OPTIONS}
  value={session.keepsFile}
  onchange={(keeping) => (session.keepsFile = keeping)}
/>
