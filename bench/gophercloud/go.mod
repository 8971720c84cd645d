module bench

go 1.26.8

require github.com/gophercloud/gophercloud/v2 v2.16.0
