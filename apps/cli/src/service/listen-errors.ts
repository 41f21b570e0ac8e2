import { errorCode, SetupError } from '#platform';

/** For `catch`: says in one line why an address cannot be listened on. `choose` names the setting to change. */
export function explainListenError(host: string, port: number, choose: string): (error: unknown) => never {
  const unknownHost = `${host} is not an address of this machine. Choose another with --host`;
  const reasons: Record<string, string | undefined> = {
    EADDRINUSE: `Port ${port} on ${host} is already in use. Choose another with ${choose}`,
    EACCES: `This user may not listen on port ${port}. Choose another with ${choose}`,
    EADDRNOTAVAIL: unknownHost,
    ENOTFOUND: unknownHost,
    EAI_AGAIN: unknownHost,
  };
  return (error) => {
    const reason = reasons[errorCode(error) ?? ''];
    throw reason ? new SetupError(reason) : error;
  };
}
