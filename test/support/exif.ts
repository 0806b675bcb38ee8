/** The JPEG with an EXIF block of orientation 6, so that it is shown a quarter turn clockwise. */
export const turnedRight = (jpeg) =>
  Buffer.concat([
    jpeg.subarray(0, 2),
    Buffer.from('ffe100224578696600004d4d002a00000008000101120003000000010006000000000000', 'hex'),
    jpeg.subarray(2),
  ]);
