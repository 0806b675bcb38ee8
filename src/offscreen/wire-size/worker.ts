import type { MessagePayload } from '../../bridge/messages/map';
import { compressedSize, learnCompression } from '../../core/wire-size';
import { doJobs } from '../worker-pool';

doJobs((job: MessagePayload<'wire.learn' | 'wire.size'>) =>
  'compression' in job
    ? compressedSize(job.body, job.compression)
    : learnCompression(job.body, job.encoding, job.wireBytes),
);
