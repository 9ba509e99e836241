<script lang="ts">
  const { figures }: { figures: Iterable<readonly [name: string, value: string]> } = $props();
</script>

<dl class="figures">
  {#each figures as [name, value] (name)}
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  {/each}
</dl>
