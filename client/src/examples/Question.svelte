<script lang="ts">
  import type { Session } from '../room/session.svelte.ts';
  import { answerTo } from './answers.ts';
  import { EXAMPLES, tableExample } from './examples.ts';

  const { session, isLarge = false }: { session: Session; isLarge?: boolean } = $props();
  const name = $derived(tableExample(session.view.agenda.example));
  const record = $derived(session.currentRecord);
  const answer = $derived(name && record && answerTo(name, record));
</script>

{#if name}
  <section class="card" class:isLarge aria-label="The question">
    <h2>{EXAMPLES[name].question}</h2>
    {#if answer}
      <p class="answer">{answer}</p>
    {:else if record}
      <p class="soft">This run does not answer it: see its results below.</p>
    {/if}
  </section>
{/if}

<style>
  .card {
    gap: 0.4rem;
  }
  .answer {
    max-width: 60em;
    font-size: 1.1rem;
  }
  .isLarge h2 {
    font-size: clamp(1.4rem, 2.6vw, 3rem);
  }
  .isLarge .answer {
    font-size: max(1.1rem, 1.6vw);
  }
</style>
