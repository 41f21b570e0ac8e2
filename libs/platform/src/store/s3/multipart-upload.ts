import { createHash } from 'node:crypto';
import type { Client } from 'minio';
import { withBackoff } from './client.js';

/** An upload in parts. The client's own first lists the bucket's uploads, which takes a permission, and never aborts. */
export class MultipartUpload {
  private readonly parts: { part: number; etag: string }[] = [];

  private constructor(
    private readonly client: Client,
    private readonly bucketName: string,
    private readonly objectName: string,
    private readonly id: string,
  ) {}

  static async begin(client: Client, bucket: string, key: string): Promise<MultipartUpload> {
    const id = await withBackoff(() => client.initiateNewMultipartUpload(bucket, key, {}));
    return new MultipartUpload(client, bucket, key, id);
  }

  async add(content: Buffer): Promise<void> {
    const { client, bucketName, objectName } = this;
    const headers = { 'content-md5': createHash('md5').update(content).digest('base64') };
    const part = { bucketName, objectName, uploadID: encodeURIComponent(this.id), partNumber: this.parts.length + 1 };
    this.parts.push(await withBackoff(() => client.uploadPart({ ...part, headers }, content)));
  }

  async complete(): Promise<void> {
    await withBackoff(() => this.client.completeMultipartUpload(this.bucketName, this.objectName, this.id, this.parts));
  }

  abort(): Promise<void> {
    const id = encodeURIComponent(this.id);
    return withBackoff(() => this.client.abortMultipartUpload(this.bucketName, this.objectName, id));
  }
}
