package op

// CountStarts spares a test thousands of requests on its way to a limit.
var CountStarts = (*Provider).countStarts
