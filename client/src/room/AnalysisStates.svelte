<script lang="ts">
  import type { Plan } from '#shared/plan/plan.ts';
  import type { Progress } from '#shared/room/runner.ts';

  const { plan, progress }: { plan: Plan; progress: Progress } = $props();
  const { states = [], shown = 0 } = $derived(progress);
</script>

<div class="stack tight">
  <ul class="row" aria-label="The state of each analysis">
    {#each plan.analyses as { name }, at (name)}
      <li class="badge" class:good={states[at] === 'done'} class:warning={states[at] === 'failed'}>
        {name}: {states[at]}
      </li>
    {/each}
  </ul>
  <p class="soft small">The rounds and the curve are those of “{plan.analyses[shown]?.name}”.</p>
</div>

<style>
  ul {
    gap: 0.35rem;
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    white-space: normal;
    overflow-wrap: anywhere;
  }
</style>
