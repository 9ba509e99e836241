<script lang="ts">
  import TextField from './TextField.svelte';

  interface Props {
    label: string;
    hint?: string;
    disabled?: boolean;
    value?: readonly unknown[];
    /** Nothing for an empty list. */
    onchange: (items: string[] | undefined) => void;
  }
  const { value = [], onchange, ...rest }: Props = $props();

  /** A comma between backticks is part of a name. */
  const itemsIn = (text: string): string[] =>
    (text.match(/(?:`[^`]*`?|[^,`])+/g) ?? []).map((item) => item.trim()).filter(Boolean);

  /** It stands while it means the value, so that a comma or a space can be typed. */
  let typed = $state('');
  const shown = $derived(itemsIn(typed).join() === value.join() ? typed : value.join(', '));

  function change(text: string) {
    const items = itemsIn((typed = text));
    onchange(items.length > 0 ? items : undefined);
  }
</script>

<TextField {...rest} value={shown} onchange={change} />
