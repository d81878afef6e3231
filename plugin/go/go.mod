module trommel

go 1.18

// The oldest version that works, so that a module keeps the one it has.
require github.com/linxGnu/grocksdb v1.7.0

require (
	github.com/davecgh/go-spew v1.1.1 // indirect
	github.com/pmezard/go-difflib v1.0.0 // indirect
	github.com/stretchr/testify v1.7.0 // indirect
	gopkg.in/yaml.v3 v3.0.0-20210107192922-496545a6307b // indirect
)
