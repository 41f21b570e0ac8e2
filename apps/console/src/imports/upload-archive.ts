import { authorization, refusalOf } from '../api/client.js';
import type { Import, Problem } from '../api/types.js';

/** Sends a ZIP, and a manifest if one came beside it. Unlike fetch, XMLHttpRequest reports an upload's progress. */
export function uploadArchive(files: File[], dryRun: boolean, onProgress: (share: number) => void): Promise<Import> {
  const archive = files.find(({ name }) => /\.zip$/i.test(name)) ?? files[0];
  const manifests = files.filter((file) => file !== archive);
  if (manifests.length > 1) return Promise.reject(new Error('Choose one ZIP, and at most one manifest'));
  const form = new FormData();
  for (const manifest of manifests) form.append('manifest', manifest);
  form.append('file', archive);
  return new Promise((resolve, reject) => {
    const [request, sent] = [new XMLHttpRequest(), authorization()];
    request.open('POST', `/v1/imports?dryRun=${dryRun}`);
    request.setRequestHeader('authorization', sent);
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onerror = () => reject(new Error('The upload was cut off'));
    request.onload = () =>
      request.status === 202
        ? resolve(request.response as Import)
        : reject(refusalOf(request.status, request.response as Problem, sent));
    request.send(form);
  });
}
