<script lang="ts">
  interface Props {
    label: string;
    hint?: string;
    checked: boolean;
    disabled?: boolean;
    onchange: (checked: boolean) => void;
  }
  const { label, hint, checked, disabled, onchange }: Props = $props();
  const id = $props.id();
</script>

<div>
  <label class="check">
    <input type="checkbox" {disabled} aria-describedby={hint && id} bind:checked={() => checked, onchange} />
    {label}
  </label>
  {#if hint}<p {id} class="soft small">{hint}</p>{/if}
</div>

<style>
  p {
    margin: 0 0 0.45rem 1.65rem;
  }
</style>
