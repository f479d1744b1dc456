package com.example.shop.catalog;

import java.util.List;
import java.util.Optional;

public interface Catalog {
    List<Product> products();

    default Optional<Product> find(String sku) {
        return products().stream().filter(product -> product.sku().equalsIgnoreCase(sku)).findFirst();
    }
}
