import { ApiError } from '../api/client.js';
import { apiKey } from '../api/session.js';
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
    const request = new XMLHttpRequest();
    request.open('POST', `/v1/imports?dryRun=${dryRun}`);
    request.setRequestHeader('authorization', `Bearer ${apiKey() ?? ''}`);
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onerror = () => reject(new Error('The upload was cut off'));
    request.onload = () =>
      request.status === 202
        ? resolve(request.response as Import)
        : reject(new ApiError(request.status, request.response as Problem));
    request.send(form);
  });
}
