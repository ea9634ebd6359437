// The SDK captures and source-maps a stack for every promise, only to fill the UI's Call Stack tab. That is a good part
// of what a short workflow costs, and the timeline says better where one stands.
Error.stackTraceLimit = 0;
