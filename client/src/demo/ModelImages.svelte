<script lang="ts">
  import ClassImages from './ClassImages.svelte';
  import { DIGITS } from './digit.ts';
  import type { Hand } from './hand.ts';
  import type { Glimpse } from './watcher.ts';

  /** Until a run has begun, the model is the one fitted alone. */
  const { hand, glimpse }: { hand?: Hand; glimpse?: Glimpse } = $props();
  const classes = $derived((glimpse?.reader ?? hand?.alone)?.classes ?? []);
</script>

<ClassImages
  images={DIGITS.map((each) => classes.find(({ digit }) => digit === each)?.weights ?? [])}
  captions={DIGITS.map(String)}
  marked={hand?.held}
  label="The model’s weights, as an image for each digit"
/>
