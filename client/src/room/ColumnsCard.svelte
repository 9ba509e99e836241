<script lang="ts">
  import { mergedDeclarations, TYPE_WORDS, type Declaration } from '#shared/data/declared.ts';
  import { messageOf } from '#shared/errors.ts';
  import { isActive } from '#shared/room/situation.ts';
  import { namesOf } from '#shared/room/status.ts';
  import { counted } from '#shared/wording.ts';
  import FileDrop from '../components/FileDrop.svelte';
  import Fold from '../components/Fold.svelte';
  import Scroller from '../components/Scroller.svelte';
  import SelectField from '../components/SelectField.svelte';
  import Step from '../components/Step.svelte';
  import type { Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
  const { view, shard, peer } = $derived(session);
  const { inquiry, run } = $derived(view.agenda);
  const declared = $derived(shard.loaded?.source.declared ?? []);
  const unknown = $derived(declared.filter(({ type }) => !type).length);
  const TYPES = Object.entries(TYPE_WORDS) as [keyof typeof TYPE_WORDS, string][];
  let fault = $state<string>();

  async function attempt(work: () => Promise<void>) {
    fault = undefined;
    await work().catch((error: unknown) => (fault = messageOf(error)));
  }

  const open = (file: File) =>
    attempt(async () => {
      const { columns, plan } = await shard.readDeclarations(file);
      if (columns.length > 0) await shard.declare(columns, file.name);
      if (plan === undefined) return;
      if (shard.loaded) await session.proposal?.open(plan);
      else peer.host.propose({ inquiry: { plan } });
    });

  const takeTold = () =>
    attempt(async () => {
      await shard.declare(
        mergedDeclarations([declared, ...view.columns.values()]),
        shard.loaded?.summary.name ?? 'The sites’ data',
      );
      if (inquiry?.plan !== undefined) await session.proposal?.open(inquiry.plan);
      peer.host.propose({ inquiry: null });
    });

  const retype = (column: Declaration, type: keyof typeof TYPE_WORDS) =>
    shard.declare(
      declared.map((each) =>
        each === column ? { name: each.name, type: type === 'unknown' ? undefined : type } : each,
      ),
    );
</script>

<Step number={1} title="The columns" aside="You have no rows" done={declared.length > 0}>
  <fieldset class="stack" disabled={isActive(run)}>
    <div class:row={shard.loaded} class="spread">
      {#if shard.loaded}
        <p>
          <strong>{shard.loaded.summary.name}</strong>
          <span class="soft small">{counted(declared.length, 'column')}</span>
        </p>
      {/if}
      <FileDrop
        label="File of columns"
        title={shard.loaded ? 'Replace' : undefined}
        hint={shard.loaded
          ? undefined
          : 'A line of headers, a codebook, a plan or the record of an earlier run'}
        compact={Boolean(shard.loaded)}
        onfile={open}
      />
    </div>
    {#if fault}<p class="note error" role="alert">{fault}</p>{/if}
    {#if unknown > 0}
      <p class="note warning">
        Nothing says what {counted(unknown, 'column')} hold{unknown === 1 ? 's' : ''}, so the study reads {unknown ===
        1
          ? 'it'
          : 'them'} as numbers. Set the types, or ask the sites.
      </p>
    {/if}
    {#if declared.length > 0}
      <Fold title="Types of the columns">
        <Scroller label="Types of the columns" height="20rem">
          <div class="fields">
            {#each declared as column (column.name)}
              <SelectField
                label="Type of {column.name}"
                options={TYPES}
                value={column.type ?? 'unknown'}
                onchange={(type) => retype(column, type as keyof typeof TYPE_WORDS)}
              />
            {/each}
          </div>
        </Scroller>
      </Fold>
    {/if}
    {#if inquiry}
      <div class="note row spread">
        <p>
          {inquiry.plan === undefined
            ? ''
            : 'The plan does not say what its columns hold, so it opens once a site has told you.'}
          {view.columns.size > 0
            ? `Told by ${namesOf(view, [...view.columns.keys()])}.`
            : 'Each site is asked as it loads its file.'}
        </p>
        <button class="primary small" disabled={view.columns.size === 0} onclick={takeTold}>
          Use what they told
        </button>
      </div>
    {/if}
    <div class="row">
      <button class="small" onclick={() => peer.host.propose({ inquiry: inquiry ? null : {} })}>
        {inquiry ? 'Stop asking' : 'Ask the sites for their columns'}
      </button>
      <button class="quiet small" onclick={() => peer.host.coordinate(false)}>Take part with rows</button>
    </div>
  </fieldset>
</Step>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
