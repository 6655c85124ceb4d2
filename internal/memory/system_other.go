//go:build !linux

package memory

import host "github.com/pbnjay/memory"

func systemLimit() int64 { return int64(host.TotalMemory()) }

func adviseHugePages([]byte) {}
