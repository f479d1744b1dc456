package com.example;

import org.apache.commons.lang3.StringUtils;

public final class Hello {
    public static void main(String[] args) {
        System.out.println("Hello, " + StringUtils.capitalize(args.length > 0 ? args[0] : "world"));
    }
}
