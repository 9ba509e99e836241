import { identityOf } from '#shared/masking/identity.ts';
import { preferredIdentity } from '#shared/site/identities.ts';
import { storage } from './site-storage.ts';

/** That of the identity which a new room will be entered with. */
export const ownKey = async (): Promise<string> => identityOf((await preferredIdentity(storage)).signer);
