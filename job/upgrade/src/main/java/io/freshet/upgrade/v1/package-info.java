/** Support for release 0.1.0: conversion of its keyed state, and its adaptive policy. */
@NullMarked
package io.freshet.upgrade.v1;

import org.jspecify.annotations.NullMarked;
