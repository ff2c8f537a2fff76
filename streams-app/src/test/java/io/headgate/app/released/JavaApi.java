package io.headgate.app.released;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists the public and protected signatures of compiled classes. */
final class JavaApi {
    static final String FILE = "java-api.txt";
    static final String SOLVERS = "io.headgate.solvers";

    private JavaApi() {}

    static Listing today() {
        return of(publicTypesIn(SOLVERS, "io.headgate.schemas"));
    }

    /** Leaves out the packages that are named {@code internal}, and those below them. */
    static List<Class<?>> publicTypesIn(String... packages) {
        return new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages(packages).stream()
                        .filter(type -> !(type.getPackageName() + ".").contains(".internal."))
                        .<Class<?>>map(JavaClass::reflect)
                        .filter(JavaApi::isVisible)
                        .toList();
    }

    static Listing of(List<Class<?>> types) {
        Listing listing = new Listing();
        types.forEach(type -> describe(type, listing));
        return listing;
    }

    private static void describe(Class<?> type, Listing listing) {
        String name = type.getName();
        listing.add(name, "is " + sortOf(type) + typeParameters(type.getTypeParameters()));
        if (isExtensible(type)) {
            listing.add(name, "can be extended");
        }
        if (!Modifier.isAbstract(type.getModifiers()) && type.getConstructors().length > 0) {
            listing.add(name, "can be instantiated");
        }
        lineage(type)
                .flatMap(ancestor -> Stream.concat(
                        Stream.ofNullable(ancestor.getGenericSuperclass()), Stream.of(ancestor.getGenericInterfaces())))
                .filter(parent -> parent != Object.class && !(parent instanceof Class<?> plain && !isVisible(plain)))
                .forEach(parent -> listing.add(name, "extends " + nameOf(parent)));
        Stream.of(type.getDeclaredConstructors())
                .filter(JavaApi::isVisible)
                .forEach(constructor -> listing.add(name, signature(constructor)));
        // Inherited members count as the type's own, so that one may move up to a parent.
        for (Class<?> owner : lineage(type).filter(JavaApi::isOurs).toList()) {
            Stream.of(owner.getDeclaredFields())
                    .filter(JavaApi::isVisible)
                    .forEach(field -> listing.add(name, signature(field)));
            Stream.of(owner.getDeclaredMethods())
                    .filter(method -> isVisible(method) && !overridesALibrary(type, method))
                    .forEach(method -> listing.add(name, signature(method)));
        }
        if (isExtensible(type)) {
            Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods()))
                    .filter(method -> Modifier.isAbstract(method.getModifiers()))
                    .forEach(method -> listing.require(name, "an implementation of " + call(method.getName(), method)));
        }
    }

    private static String sortOf(Class<?> type) {
        if (type.isInterface()) {
            return "an interface";
        }
        if (type.isEnum()) {
            return "an enum";
        }
        return type.isRecord() ? "a record" : "a class";
    }

    private static boolean isExtensible(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers())
                && !type.isSealed()
                && (type.isInterface()
                        || Stream.of(type.getDeclaredConstructors()).anyMatch(JavaApi::isVisible));
    }

    /** The type and all its ancestors. */
    private static Stream<Class<?>> lineage(Class<?> type) {
        Stream<Class<?>> parents =
                Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
        return Stream.concat(Stream.of(type), parents.flatMap(JavaApi::lineage));
    }

    /** Such a method stays for as long as its parent does, whether or not the type overrides it. */
    private static boolean overridesALibrary(Class<?> type, Method method) {
        return lineage(type)
                .filter(ancestor -> !isOurs(ancestor))
                .flatMap(ancestor -> Stream.of(ancestor.getDeclaredMethods()))
                .anyMatch(inherited -> isVisible(inherited)
                        && inherited.getName().equals(method.getName())
                        && inherited.getReturnType() == method.getReturnType()
                        && Arrays.equals(inherited.getParameterTypes(), method.getParameterTypes()));
    }

    private static boolean isOurs(Class<?> type) {
        return type.getName().startsWith("io.headgate.");
    }

    private static boolean isVisible(Class<?> type) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getEnclosingClass)
                .allMatch(level -> isVisible(level.getModifiers()));
    }

    private static boolean isVisible(Member member) {
        return !member.isSynthetic() && isVisible(member.getModifiers());
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static String signature(Constructor<?> constructor) {
        return modifiers(constructor) + call("new", constructor) + checkedExceptions(constructor);
    }

    private static String signature(Field field) {
        return modifiers(field) + nameOf(field.getGenericType()) + " " + field.getName();
    }

    private static String signature(Method method) {
        return modifiers(method) + nameOf(method.getGenericReturnType()) + " "
                + call(method.getName() + typeParameters(method.getTypeParameters()), method)
                + checkedExceptions(method);
    }

    private static String modifiers(Member member) {
        int shown = member.getModifiers() & (Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL);
        return shown == 0 ? "" : Modifier.toString(shown) + " ";
    }

    private static String call(String name, Executable executable) {
        return name + "(" + namesOf(Stream.of(executable.getGenericParameterTypes()))
                + (executable.isVarArgs() ? "...)" : ")");
    }

    private static String checkedExceptions(Executable executable) {
        String names = namesOf(Stream.of(executable.getExceptionTypes())
                .filter(thrown -> !RuntimeException.class.isAssignableFrom(thrown)));
        return names.isEmpty() ? "" : " throws " + names;
    }

    private static String typeParameters(TypeVariable<?>[] variables) {
        return Stream.of(variables)
                .map(variable ->
                        "<" + variable.getName() + " extends " + namesOf(Stream.of(variable.getBounds())) + ">")
                .collect(Collectors.joining());
    }

    private static String namesOf(Stream<? extends Type> types) {
        return types.map(JavaApi::nameOf).collect(Collectors.joining(", "));
    }

    private static String nameOf(Type type) {
        return type.getTypeName().replaceAll("\\bjava\\.(lang|util|time)\\.(?=[A-Z])", "");
    }
}
