// What this browser keeps of its own limits and past runs. Only a tab with a file needs it, so it is loaded late.
export { Account, blockOf } from '#shared/privacy/ledger.ts';
export { clearJob } from '#shared/room/clear-job.ts';
export { book } from '../store/book.ts';
export { releasedRows } from '../store/released.ts';
