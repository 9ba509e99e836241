<script lang="ts">
  import { fingerprintOf } from '#shared/masking/identity.ts';
  import { partnersOf } from '#shared/room/partners.ts';
  import {
    acquaintanceOf,
    acquaintancesIn,
    markVerified,
    namesakeWarning,
    type Acquaintance,
  } from '#shared/site/acquaintances.ts';
  import { ownFingerprint } from '#shared/site/identities.ts';
  import Check from '../components/Check.svelte';
  import Fold from '../components/Fold.svelte';
  import { storage } from '../store/site-storage.ts';
  import type { Session } from './session.svelte.ts';

  const { session, ids }: { session: Session; ids: string[] } = $props();
  const partners = $derived(partnersOf(session.view, ids));
  let known = $state.raw<Acquaintance[]>([]);
  const refresh = async () => (known = await acquaintancesIn(storage));
  // Another tab's change, and a run, renew the limits too.
  $effect(() => void (session.vetting.limits, refresh()));

  const verified = $derived(partners.filter((each) => acquaintanceOf(known, each)?.isVerified).length);
  const namesakes = $derived(partners.filter((each) => namesakeWarning(known, each)));

  async function mark(fingerprint: string, isOn: boolean, name: string) {
    await markVerified(storage, fingerprint, isOn, name);
    await Promise.all([refresh(), session.vetting.refresh()]);
  }
</script>

{#each namesakes as { name, identity } (identity)}
  <p class="note warning small">You know the name “{name}” with another key.</p>
{/each}
<Fold title="Verify your partners" aside="{verified} of {partners.length} verified">
  <p class="soft small">
    Have each read out its own fingerprint, in a call or in person, and tick it if it is the one shown here.
    That lasts for every room. Yours is <strong>{ownFingerprint(session.peer.memory)}</strong>
  </p>
  {#each partners as partner, at (at)}
    {@const fingerprint = fingerprintOf([partner.identity])}
    <Check
      label="{partner.name} is verified"
      hint={fingerprint}
      checked={Boolean(acquaintanceOf(known, partner)?.isVerified)}
      onchange={(isOn) => mark(fingerprint, isOn, partner.name)}
    />
  {/each}
</Fold>

<style>
  strong {
    display: inline-block;
  }
</style>
