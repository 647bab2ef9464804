openapi: 3.0.3
info: {title: Tenure admin API, version: "1"}
paths: {}
