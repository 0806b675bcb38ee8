/** How the URL fragment begins with which a stream task marks its requests. */
export const OWN_TRAFFIC_PREFIX = '#weighbridge-';
