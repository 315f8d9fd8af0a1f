import { isCancelled, toErrorInfo } from '@shared/base/error';

/** Refusals for want of a privilege, and tables that this server does not have. */
const UNAVAILABLE = new Set([1044, 1045, 1109, 1142, 1143, 1146, 1227, 1345, 1370]);

/** Null where the account or the server cannot give this, so that a view can show the rest and say what is missing. */
export async function unlessDenied<T>(work: Promise<T>): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if (UNAVAILABLE.has(toErrorInfo(error).errno ?? 0)) return null;
    throw error;
  }
}

/** The server itself said no, as opposed to a lost connection or a cancellation. */
export function isRefusal(error: unknown): boolean {
  const { sqlState } = toErrorInfo(error);
  return sqlState !== undefined && sqlState !== '70100' && !isCancelled(error);
}
